package audit

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"countersign/backend/message"
)

// From here on requests are signed as the handler wants, so that one fault does not hide the next.

func (a *Audit) checkAccepts() {
	for _, body := range awkwardBodies() {
		if event := body.make(a.event); event != nil {
			a.acceptCheck(body.title, func(c *Check) { a.checkBody(c, event) })
		}
	}
	if a.tolerance() >= 60 && a.way.clock == nil {
		a.acceptCheck("A timestamp 20 s old", a.checkRecent)
	}
	if a.recipe.Rotates && a.way.scheme == nil && a.way.header == nil {
		a.acceptCheck("Several signatures, as while a secret is rotated", a.checkRotation)
	}
}

func (a *Audit) acceptCheck(title string, run func(*Check)) {
	a.check(groupAccepts, title, func(c *Check) {
		if a.found("too-slow") {
			c.conclude(Skipped, "Each accepted request takes too long.")
			return
		}
		run(c)
	})
}

// tolerance returns the window in seconds, or 0 where none applies.
func (a *Audit) tolerance() int {
	if a.way.scheme != nil {
		return 0
	}
	if a.Input.Tolerance != nil && a.recipe.Timestamp != "" {
		return *a.Input.Tolerance
	}
	return a.recipe.Tolerance
}

func (a *Audit) checkBody(c *Check, event *message.Request) {
	if a.way.ChangesBody() {
		c.conclude(Skipped, "It does not hash the body that it is sent, so this would show only the same fault.")
		return
	}
	e := a.send(probe{request: event, signer: a.way})
	c.show("Sent", e)
	switch {
	case a.stopped():
	case a.taken(e):
		c.conclude(Passed, "%s.", e.said())
	case e.Status == http.StatusRequestEntityTooLarge:
		a.find(proven("not-reached", fmt.Sprintf("A body of %d KiB is refused for its size (413) before the handler runs.", len(event.Body)>>10), "Raise the body limit for this route. Real events can be far larger."))
		c.conclude(Failed, "It answered 413.")
	case !a.refused(e) && !e.crashed():
		c.conclude(Inconclusive, "%s, which is not how it refuses a signature. It may not like the added field.", e.said())
	case a.followsFromBodyFault(event):
		c.conclude(Failed, "%s. That follows from the fault above.", e.said())
	default:
		a.explainBody(c, event, e)
	}
}

func (a *Audit) followsFromBodyFault(event *message.Request) bool {
	if a.bodyFault == nil {
		return false
	}
	// Many writers agree on one body and differ on the next, so a rewrite needs no second proof.
	return a.found("body-reserialized") || a.found("body-form-reencoded") || a.taken(a.send(probe{request: event, signer: *a.bodyFault}))
}

func (a *Audit) explainBody(c *Check, event *message.Request, refusal *Exchange) {
	found, ok := a.searchWay(event, refusal, true, a.report.Sent+bodySearch)
	if !ok {
		c.conclude(Inconclusive, "%s, and took no wrong way of signing it either.", refusal.said())
		if refusal.blamesSignature() && len(a.report.Findings) == 0 && a.stillTakes() {
			a.find(hint(fmt.Sprintf("Your app refuses a correctly signed body (%s), and no known mistake explains it.", c.Title), "It does not hash the raw bytes. Paste the MAC that it computes for that request, which can be searched much further."))
		}
		return
	}
	a.find(found.finding)
	a.bodyFault = &found.signer
	c.show("Signed wrongly, and accepted", found.answer)
	c.conclude(Failed, "%s, and accepts the same request signed wrongly.", refusal.said())
}

func (a *Audit) checkRecent(c *Check) {
	recent := probe{request: a.event, signer: a.way, age: 20 * time.Second}
	e := a.send(recent)
	c.show("Sent", e)
	switch {
	case a.taken(e):
		c.conclude(Passed, "%s.", e.said())
	case (a.refused(e) || e.Status == a.forged.Status) && a.alwaysRefuses(recent):
		a.find(proven("timestamp", fmt.Sprintf("Your app refuses a request that is 20 s old, and %s's window is %d s.", a.Scheme.Name, a.tolerance()), "Widen the window, and check its unit. A slow network or a small clock skew would fail now."))
		c.conclude(Failed, "%s.", e.said())
	case !a.stopped():
		c.conclude(Inconclusive, "%s.", e.said())
	}
}

func (a *Audit) checkRotation(c *Check) {
	rightFirst := probe{request: a.event, signer: a.way, digests: func(right, forged string) []string { return []string{right, forged} }}
	rightLast := probe{request: a.event, signer: a.way, digests: func(right, forged string) []string { return []string{forged, right} }}
	first, last, failing := a.send(rightFirst), a.send(rightLast), rightFirst
	if a.taken(first) {
		failing = rightLast
	}
	c.show("The right one first", first)
	c.show("The right one last", last)
	summary := "Your app refuses a request with two signatures, though one of them is right."
	switch {
	case a.stopped():
		return
	case a.taken(first) && a.taken(last):
		c.conclude(Passed, "It took the right one in either place.")
		return
	case !a.alwaysRefuses(failing):
		c.conclude(Inconclusive, "It did not take both, but that may be for another reason.")
		return
	case a.taken(first):
		summary = "Your app reads only the first of several signatures."
	case a.taken(last):
		summary = "Your app reads only the last of several signatures."
	}
	a.find(proven("rejects-rotation", summary+" It will fail while a secret is being rotated.", "Collect every signature in the header, and accept the request if any of them matches."))
	c.conclude(Failed, "%s", summary)
}

func (a *Audit) checkRefuses() {
	a.checkForged()
	a.check(groupRefuses, "A body changed after signing", a.checkTampered)
	if a.tolerance() > 0 {
		a.check(groupRefuses, "A timestamp far outside the window", func(c *Check) {
			e := a.send(probe{request: a.event, signer: a.way, age: 24*time.Hour + 10*time.Duration(a.tolerance())*time.Second})
			if a.mustRefuse(c, e, "an old timestamp") && !a.found("timestamp") {
				a.find(proven("accepts-stale", fmt.Sprintf("Your app accepts a request that was signed over a day ago, and %s's window is %d s. A captured request can be replayed at any time.", a.Scheme.Name, a.tolerance()),
					"Refuse a timestamp older than the window. If there is such a test, check its unit."))
			}
		})
	}
	a.check(groupRefuses, "The same event twice", a.checkRepeat)
	// These go last, since they are the ones that bring a fragile app down.
	a.check(groupRefuses, "No signature", a.checkUnsigned)
	a.check(groupRefuses, "A short signature", func(c *Check) {
		e := a.send(probe{request: a.event, signer: a.way, digests: func(right, _ string) []string { return []string{right[:min(8, len(right)/2)]} }})
		if a.mustRefuse(c, e, "a short signature") {
			a.find(acceptsForged("Your app accepts the first few characters of a signature as the whole of it, and those can be guessed."))
		}
	})
	a.check(groupRefuses, "A malformed signature", func(c *Check) {
		garbled := a.way
		garbled.header = func(string) string { return "not-a-signature" }
		e := a.send(probe{request: a.event, signer: garbled, digests: func(_, _ string) []string { return []string{"not-a-signature"} }})
		if a.mustRefuse(c, e, "a malformed signature") && !a.found("accepts-unsigned") {
			a.find(acceptsForged("Your app accepts a signature that it cannot read."))
		}
	})
}

// checkForged reports on the control, which has been sent already.
func (a *Audit) checkForged() {
	c := Check{Group: groupRefuses, Title: "A wrong signature of the right length", Exchanges: []*Exchange{}}
	switch {
	case a.good == nil:
		c.conclude(Skipped, "%s", a.halted)
	case a.forged.like(a.good):
		c.show("Sent", a.forged)
		c.conclude(Failed, "%s.", a.forged.said())
	default:
		a.mustRefuse(&c, a.forged, "a wrong signature")
	}
	a.report.Checks = append(a.report.Checks, c)
	a.progress()
}

// mustRefuse concludes a check of a request that should be refused, and reports whether it was accepted.
func (a *Audit) mustRefuse(c *Check, e *Exchange, what string) (accepted bool) {
	c.show("Sent", e)
	// A handler that refuses our event may use the same bare answer for a bad header.
	telling := e.succeeded() || aboutEvent.MatchString(e.gist)
	// A success in other words than usual may be a polite refusal.
	through := a.taken(e) && e.like(a.good) && telling
	failed := e.crashed() && !e.like(a.good)
	switch {
	case failed && (e == a.forged || e.Status == 0 || a.stillRefuses(a.event)):
		a.find(crashes(fmt.Sprintf("Your app fails on %s, rather than refusing it. %s, and providers retry those.", what, e.said())))
		c.conclude(Failed, "%s.", e.said())
	case through && a.stillRefuses(a.event):
		c.conclude(Failed, "%s, as it does to a good request.", e.said())
		return true
	case e != a.forged && a.stopped():
	case failed || e.Status == 0 || a.taken(e) && (e.like(a.good) || !soundsNegative.MatchString(e.gist)):
		c.conclude(Inconclusive, "%s, which does not show whether it was refused for that.", e.said())
	case e.succeeded():
		c.conclude(Passed, "%s, but not as it does to a good request. The provider will count that as delivered.", e.said())
	default:
		c.conclude(Passed, "%s.", e.said())
	}
	return false
}

func (a *Audit) checkTampered(c *Check) {
	s, err := a.sign(probe{request: a.event, signer: a.way})
	if err == nil {
		s.request = withField(s.request, `"changed"`, "changed")
	}
	switch {
	case err != nil || s.request == nil:
		c.conclude(Skipped, "This body has no place for a change.")
	case a.recipe.Unprotected() != "":
		c.conclude(Skipped, "%s", a.recipe.Unprotected())
	default:
		s.request.Frame()
		e := a.post(s)
		// A schema that is checked ahead of the signature answers for the added field, whatever the signature.
		if !e.succeeded() && !a.refused(e) && !a.stillRefuses(s.request) {
			c.show("Sent", e)
			c.conclude(Passed, "%s, though perhaps for the added field.", e.said())
			return
		}
		// With a wrong computation found, a signature that leaves out the body is that same fault.
		if a.mustRefuse(c, e, "a changed body") && len(a.way.Causes()) == 0 && a.way.scheme == nil && a.bodyFault == nil {
			a.find(acceptsForged("Your app accepts a body that was changed after it was signed."))
		}
	}
}

func (a *Audit) checkRepeat(c *Check) {
	s, err := a.sign(probe{request: a.event, signer: a.way})
	if err != nil || a.found("too-slow") {
		c.conclude(Skipped, "Each accepted request takes too long.")
		return
	}
	first, second := a.post(s), a.post(s)
	c.show("The first time", first)
	c.show("The second time", second)
	if !a.stopped() {
		c.conclude(Noted, "%s, and then %d. Providers do deliver twice, and only you can see whether it was acted on twice.", first.said(), second.Status)
	}
}

func (a *Audit) checkUnsigned(c *Check) {
	s, err := a.sign(probe{request: a.event, signer: a.way, digests: func(_, _ string) []string { return []string{""} }})
	if err != nil {
		c.conclude(Skipped, "%s", message.Sentence(err))
		return
	}
	s.request.Headers.Delete(signatureHeaders(s.request, cmp.Or(a.way.scheme, a.Scheme).Recipes)...)
	if a.mustRefuse(c, a.post(s), "a request with no signature") {
		a.find(proven("accepts-unsigned", "Your app accepts a request with no signature, so leaving it out gets past the check.", "Refuse the request when the header is absent, rather than skipping the check."))
	}
}
