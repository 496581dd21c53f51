package diagnose

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"countersign/backend/scheme"
)

// explainApp works from what the user pasted of their app's own computation.
func (d *diagnosis) explainApp() {
	result := d.Result
	if result.Recipe == nil || result.Key == nil || d.AppMAC == "" && d.AppBody == nil {
		return
	}
	base := d.appBase()
	if d.AppMAC != "" {
		d.explainMAC(base)
	}
	if d.AppBody != nil {
		d.explainBody(base)
	}
	for i := range d.Findings {
		d.Findings[i].Side = App
	}
}

// appBase is the right computation, under the secret that matched. The endpoint's other secrets are mistakes here.
func (d *diagnosis) appBase() attempt {
	shared := &setting{recipe: d.Result.Recipe, input: d.Input, item: d.Result.Item}
	for i, secret := range d.Input.Secrets {
		shared.others = append(shared.others, HeldSecret{fmt.Sprintf("secret %d, where this request was signed with secret %d", i+1, d.Result.Key.Index+1), secret})
	}
	shared.others = append(shared.others, d.Others...)
	base := shared.start(d.Input.Secrets[d.Result.Key.Index])
	base.parts = append([]scheme.Part{}, d.Result.Parts...)
	return base
}

func (d *diagnosis) explainMAC(base attempt) {
	if !base.algorithm.IsHash() {
		d.add(hint("", fmt.Sprintf("A %s is checked without computing a MAC, so there is none to reproduce.", base.algorithm.Label()), "Paste the body that your app saw, or audit the handler."))
		return
	}
	// A log line often has the received signature in it too, and that says nothing about the app.
	pasted := digestsIn(d.AppMAC)
	others := slices.DeleteFunc(slices.Clone(pasted), func(text string) bool { return text == d.Result.Computed || slices.Contains(d.Result.Received, text) })
	if found := d.prove([]attempt{base}, kinds(), others); found != nil {
		d.add(found.finding(App))
		return
	}
	couldBeMAC := func(t target) bool { return slices.Contains([]int{20, 28, 32, 48, 64}, len(t.digest)) }
	switch isRight := slices.Contains(pasted, d.Result.Computed); {
	case slices.ContainsFunc(targetsOf(base.recipe, others), couldBeMAC), !isRight && len(others) > 0:
		d.add(d.likeliest("your app has", others))
	case isRight && !onlyEchoes(d.AppMAC, d.Result):
		d.RuledOut = nil
		d.add(d.comparison())
	case len(pasted) > 0:
		d.add(hint("", "That is the signature that arrived, not what your app computed.", "Log the MAC that your app computes, just before it compares, and paste that."))
	default:
		d.add(hint("", "There is no MAC in what was pasted.", "Paste the whole digest, in hex or base64, or the log line that has it."))
	}
}

var (
	label        = regexp.MustCompile(`(?i)comput|calculat|expect|generat|digest|hmac|\bours?\b|\bmine\b|local|(receiv|\bgot\b|header|provided|incoming|given|theirs|-signature|\bts?=\d)`)
	wholeMACOnly = regexp.MustCompile(`^\s*\S+\s*$`)
)

// onlyEchoes reports whether the right MAC is in a line just once, labelled as the one that arrived.
func onlyEchoes(line string, result scheme.Result) bool {
	if result.Matched == "" || strings.Count(line, result.Computed) != 1 || wholeMACOnly.MatchString(line) {
		return false
	}
	before, _, _ := strings.Cut(line, result.Computed)
	labels := label.FindAllStringSubmatch(before, -1)
	return len(labels) > 0 && labels[len(labels)-1][1] != ""
}

func (d *diagnosis) comparison() Finding {
	r := d.Result.Recipe
	if d.Result.Matched == "" {
		return hint("", "Your app computes the same MAC as Countersign, so its code is right.", "The fault is in the secret or in the request.")
	}
	checks := []string{fmt.Sprintf("that it reads the %s", r.Signature.First())}
	if r.Prefix != "" {
		checks = append(checks, fmt.Sprintf("that `%s` is on both sides or on neither", r.Prefix))
	}
	checks = append(checks, "that it compares text with text or bytes with bytes")
	if r.Timestamp != "" {
		checks = append(checks, fmt.Sprintf("that its clock is right and its age test reads the timestamp as %s", r.TimeFormat))
	}
	return Finding{
		Causes: []string{causeComparison}, Proven: true, Side: App, Reproduced: d.Result.Computed,
		Summary: "Your app computes the right MAC, so the fault is in its comparison, its header look-up or its time check.",
		Fix:     "Check " + strings.Join(checks, "; ") + ".",
	}
}

// explainBody compares the body that the app saw. That is proof only if it also gives the app's MAC:
// logging and pasting change text too.
func (d *diagnosis) explainBody(base attempt) {
	diff := Compare(d.Input.Request.Body, d.AppBody)
	if diff.Same {
		d.add(hint("", "Your app saw the same body, byte for byte.", "So look at its secret and at how it builds the message. Paste the MAC that it computed to find out which."))
		return
	}
	seen := base.reread(d.AppBody)
	f := hint("", fmt.Sprintf("The body that your app saw is not the one that arrived.%s", diff.firstChange()), hashRawBytes)
	if m, ok := d.nameChange(base); ok {
		f = explain(App, base, way{attempt: base}.then(m))
		f.Summary = fmt.Sprintf("If it hashes what you pasted, your app computes its MAC %s.%s", m.how, diff.firstChange())
	}
	f.Side, f.Diff, f.Proven = App, &diff, false
	if slices.ContainsFunc(d.Findings, isProven) || !seen.usable() || !seen.algorithm.IsHash() {
		d.add(f)
		return
	}
	if mac := seen.encoding.Encode(seen.sum()); mac != d.Result.Computed && slices.Contains(digestsIn(d.AppMAC), mac) {
		f.Proven, f.Reproduced = true, mac
		f.Summary = "Your app's MAC is right for the body that it saw, and that is not the one that arrived." + diff.firstChange()
		d.Findings, d.RuledOut, d.Skipped = nil, nil, nil
	}
	d.add(f)
}

// nameChange finds the single mistake that turns the body into the one that the app saw.
func (d *diagnosis) nameChange(base attempt) (named mistake, found bool) {
	base.parts = []scheme.Part{{Piece: scheme.Piece{Kind: scheme.KindBody}, Value: base.body}}
	s := newSearch(d.ctx, nil, nil, d.Progress)
	for _, k := range kinds() {
		if !k.effect.onBody() || found {
			continue
		}
		s.each(k, base, false, func(m mistake) bool {
			named, found = m, bytes.Equal(m.result.parts[0].Value, d.AppBody)
			return !found
		})
	}
	return named, found
}
