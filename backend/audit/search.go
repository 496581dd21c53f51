package audit

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"countersign/backend/diagnose"
	"countersign/backend/message"
	"countersign/backend/scheme"
)

const (
	// reserved is how many requests a search leaves for the checks that follow it.
	reserved = 44
	// bodySearch is how many a search of the body's mistakes alone may take.
	bodySearch = 40
)

// candidate is a wrong way of signing. Without a finding of its own, it is explained from the computation.
type candidate struct {
	signer
	finding diagnose.Finding
	// answer and control are what the handler said to it, and to a forgery of the same shape.
	answer, control *Exchange
}

// searchWay signs a refused event in each wrong way, until the handler takes one or so many requests have been sent.
func (a *Audit) searchWay(event *message.Request, refusal *Exchange, onlyBody bool, until int) (candidate, bool) {
	if refusal.sent.signing.Recipe == nil {
		return candidate{}, false
	}
	var candidates []candidate
	for _, way := range refusal.sent.signing.Ways(a.way.Way, onlyBody) {
		c := candidate{signer: a.way}
		c.Way = way
		candidates = append(candidates, c)
	}
	if !onlyBody {
		const early = 30
		at := min(early, len(candidates))
		candidates = slices.Insert(candidates, at, a.slips()...)
	}
	for _, c := range candidates {
		if a.stopped() || a.report.Sent >= min(until, MaxRequests-reserved) {
			break
		}
		if c.answer = a.send(probe{request: event, signer: c.signer}); !a.confirms(event, &c, refusal) {
			continue
		}
		if c.finding.Causes == nil {
			c.finding = c.answer.sent.signing.Explain(c.Way)
		}
		return c, len(c.finding.Causes) > 0
	}
	return candidate{}, false
}

// confirms reports whether a candidate's answer is owed to its signature. A forgery of the same shape must fare
// differently, or the handler only reacts to the shape. Then the two ways must each fare as before, several times.
func (a *Audit) confirms(event *message.Request, c *candidate, refusal *Exchange) bool {
	e := c.answer
	shape := fmt.Sprint(e.Status, e.gist)
	if e.Status == 0 || a.refused(e) || e.like(refusal) || !e.succeeded() && a.shapes[shape] > 1 {
		return false
	}
	c.control = a.send(probe{request: event, signer: c.signer, digests: forgery})
	if c.control.like(e) || !a.refused(c.control) && (c.control.Status == e.Status || !e.succeeded()) {
		a.shapes[shape]++
		return false
	}
	return a.isSteady(
		func() bool {
			right := a.send(probe{request: event, signer: a.way})
			return right.Status == refusal.Status && !right.like(e)
		},
		func() bool {
			again := a.send(probe{request: event, signer: c.signer})
			return again.like(e) || !a.refused(again) && (again.succeeded() || again.Status == http.StatusConflict)
		})
}

// isSteady repeats two observations, in an order that no rotation among servers would match.
// It halts the audit if either does not hold, since chance would then supply a proof sooner or later.
func (a *Audit) isSteady(refuses, takes func() bool) bool {
	for _, holds := range []func() bool{refuses, takes, takes, refuses, refuses, takes} {
		if holds() {
			continue
		}
		if !a.stopped() {
			a.giveUp("Your app answers the same kind of request now one way and now another.", "Audit one instance of it, with no cache or load balancer in front.")
		}
		return false
	}
	return true
}

// slips returns the faults that are not in the computation: the comparison, the clock, and the choice of scheme.
func (a *Audit) slips() (all []candidate) {
	r := a.recipe
	add := func(s signer, cause, summary, fix string) {
		all = append(all, candidate{signer: s, finding: proven(cause, summary, fix)})
	}
	replacing := func(old, with string) signer {
		return signer{header: func(value string) string { return strings.Replace(value, old, with, 1) }}
	}
	if r.Prefix != "" && r.Timestamp.First().Kind != scheme.InItem {
		add(replacing(r.Prefix, ""), "comparison", fmt.Sprintf("Your app computes the right MAC, and accepts it only without the `%s` that %s puts in front.", r.Prefix, a.Scheme.Name), "Put the prefix on both sides of the comparison, or on neither.")
	}
	if r.Prefix == "" && len(r.Separators) == 0 {
		add(replacing("", "sha256="), "comparison", fmt.Sprintf("Your app computes the right MAC, and wants `sha256=` in front of it, which %s does not send.", a.Scheme.Name), "Compare the bare digest.")
	}
	if r.Timestamp != "" {
		all = append(all, a.clockSlips()...)
	}
	for _, other := range a.otherSchemes() {
		add(signer{scheme: other}, "other-scheme", fmt.Sprintf("Your app accepts a request signed as %s signs, not as %s does.", other.Name, a.Scheme.Name), "Use this provider's header and recipe. The Signature tab has code for it.")
	}
	return all
}

// otherSchemes returns those that look most like this one, and those whose code is most often copied.
func (a *Audit) otherSchemes() scheme.Catalogue {
	others := a.Catalogue.Nearest(a.Scheme, 4)
	for _, id := range []string{"github", "stripe", "shopify", "standard-webhooks"} {
		if s := a.Catalogue.Find(id); s != nil && id != a.Scheme.ID && others.Find(id) == nil {
			others = append(others, s)
		}
	}
	return others
}

func (a *Audit) clockSlips() (all []candidate) {
	add := func(clock func(time.Time) time.Time, summary, fix string) {
		all = append(all, candidate{signer: signer{clock: clock}, finding: proven("timestamp", summary, fix)})
	}
	for _, minutes := range []int{10, -10, 60, -60, 120, 330, 480, -240, -300, -480} {
		direction := "ahead"
		if minutes < 0 {
			direction = "behind"
		}
		add(func(t time.Time) time.Time { return t.Add(time.Duration(minutes) * time.Minute) },
			fmt.Sprintf("Your app refuses the current time, and accepts a timestamp %d minutes %s.", max(minutes, -minutes), direction),
			"Check its clock, that it does not take local time for UTC, and that its age test is the right way round.")
	}
	// These go last, since a handler that checks only for age takes any time far ahead.
	const sameUnit = "Compare like with like: `Date.now()` is in milliseconds, and most other clocks are in seconds."
	switch a.recipe.TimeFormat {
	case scheme.Seconds:
		add(func(t time.Time) time.Time { return time.Unix(t.UnixMilli(), 0) }, "Your app accepts a timestamp in milliseconds, and the provider sends seconds.", sameUnit)
	case scheme.Milliseconds:
		add(func(t time.Time) time.Time { return time.UnixMilli(t.Unix()) }, "Your app accepts a timestamp in seconds, and the provider sends milliseconds.", sameUnit)
	}
	return all
}
