package audit

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"countersign/backend/deliver"
	"countersign/backend/message"
	"countersign/backend/scheme"
)

// Exchange is one request and its answer. Each is cut to 4 KiB.
type Exchange struct {
	Label   string       `json:"label"`
	Request message.Text `json:"request"`
	Answer  message.Text `json:"answer"`
	Status  int          `json:"status"`
	Error   string       `json:"error,omitempty"`
	Millis  float64      `json:"duration_ms"`

	outcome deliver.Outcome
	sent    signed
	// gist is the answer's body less whatever differs from one request to the next.
	gist string
}

// lateMargin is how long past the provider's timeout an answer is still waited for, to see what it is.
const lateMargin = 5 * time.Second

func (a *Audit) send(p probe) *Exchange {
	s, err := a.sign(p)
	if err != nil {
		return &Exchange{Error: message.Sentence(err)}
	}
	return a.post(s)
}

func (a *Audit) post(s signed) *Exchange {
	if a.report.Sent >= MaxRequests {
		a.giveUp(fmt.Sprintf("The limit of %d requests was reached.", MaxRequests), "Mend what was found, or audit from a real captured request.")
	}
	if a.stopped() {
		return &Exchange{Error: a.halted}
	}
	a.report.Sent++
	defer a.progress()
	o := deliver.Send(a.ctx, a.Target, s.request, a.Scheme.Delivery.Wait()+lateMargin)
	e := &Exchange{Request: shown(a.redact(string(s.request.Bytes()), s.tokens...)), Status: o.Status(), Millis: float64(o.Took.Microseconds()) / 1000, outcome: o, sent: s}
	isClosed := errors.Is(o.Err, deliver.ErrRefused)
	switch {
	case isClosed && a.listened:
		a.noticeDeath()
	case e.Status == http.StatusTooManyRequests:
		a.giveUp("Your app began to answer 429.", "Lift its rate limit for the audit.")
	}
	if a.listened = a.listened || !isClosed; o.Err != nil {
		e.Error = message.Sentence(o.Err)
		return e
	}
	body, err := message.Decompress(o.Response.Headers, o.Response.Body)
	if err != nil {
		body = o.Response.Body
	}
	text := a.redact(string(body[:min(len(body), 64<<10)]), s.tokens...)
	e.Answer, e.gist = shown(a.redact(string(o.Head), s.tokens...)+text), gist(text)
	return e
}

// noticeDeath halts the audit when a handler that was there is no longer.
func (a *Audit) noticeDeath() {
	if a.report.Sent == 2 && a.forged.crashed() {
		a.find(crashes("A request with a wrong signature takes your app's whole process down."))
	}
	a.giveUp("Your app stopped listening.", "Its log will say why. If the made-up event brought it down, audit from a real captured request.")
}

// redact hides the secrets, and any tokens made from them.
func (a *Audit) redact(text string, tokens ...string) string {
	for _, token := range tokens {
		text = strings.ReplaceAll(text, token, "‹token›")
	}
	secrets := slices.Clone(a.Input.Secrets)
	for _, other := range a.Others {
		secrets = append(secrets, other.Secret)
	}
	return string(scheme.Redact([]byte(text), secrets))
}

func shown(text string) message.Text {
	return message.Text(text[:message.Boundary([]byte(text), 4<<10)])
}

func gist(body string) string {
	body = noError.ReplaceAllString(strings.ToLower(body), "")
	body = flagOff.ReplaceAllString(body, "${1}false")
	return varying.ReplaceAllString(body, "")
}

const verdictField = `(?:ok|success|valid|verified|received|accepted|authentic|authenticated|authori[sz]ed|match|status|result)"?\s*[:=]\s*`

// All but the first three are matched against a gist, which has no spaces.
var (
	noError = regexp.MustCompile(`"(error|fail)\w*"\s*:\s*(null|false|0|""|\[\])`)
	flagOff = regexp.MustCompile(`(` + verdictField + `)0\b`)
	// varying matches ids, digests, times and counts.
	varying = regexp.MustCompile(`[\w+/\\=.:-]*\d[\w+/\\=.:-]*|[\w+/\\=-]{27,}|\s+`)

	// aboutSignature matches the words of a handler that refuses a signature.
	aboutSignature = regexp.MustCompile(`signature|hmac|unauthori[sz]ed|forbidden|mismatch|verif|timestamp|tolerance|expired|tooold|stale|replay|badsig|invalidsig`)
	soundsNegative = regexp.MustCompile(`invalid|bad|wrong|fail|error|mismatch|denied|reject|refus|ignor|unauthori|unverif|forbidden|missing|expired|stale|tooold|not(verif|valid|auth|allow|ok|accept|match|sign)|^(false|no|nope)$|` + verdictField + `false`)
	aboutRepeat    = regexp.MustCompile(`duplicate("?[^":]|"?:true|"?$)|already`)
	aboutEvent     = regexp.MustCompile(`event|unknown|unsupported|unhandled`)
	namesSignature = regexp.MustCompile(`signature|hmac`)
	passwordField  = regexp.MustCompile(`type=.?password`)
	aboutWall      = regexp.MustCompile(`csrf|xsrf|authenticitytoken|login|signin([^g]|$)|pageexpired|notauthenticated|credentialswerenot`)
)

func (e *Exchange) succeeded() bool { return e.Status/100 == 2 }

func (e *Exchange) like(other *Exchange) bool {
	return e.Status == other.Status && e.gist == other.gist
}

// crashed reports a 5xx or a dropped connection.
func (e *Exchange) crashed() bool {
	return e.Status >= 500 || errors.Is(e.outcome.Err, deliver.ErrDropped)
}

func (e *Exchange) timedOut() bool {
	_, ok := errors.AsType[*deliver.TimeoutError](e.outcome.Err)
	return ok
}

// blamesSignature reports whether an answer says, by itself, that the request was not authentic.
func (e *Exchange) blamesSignature() bool {
	if e.succeeded() {
		return aboutSignature.MatchString(e.gist) && soundsNegative.MatchString(e.gist)
	}
	return e.Status == 401 || e.Status == 403 && !aboutEvent.MatchString(e.gist) || aboutSignature.MatchString(e.gist) && e.Status < 500
}

// said words an answer for a note.
func (e *Exchange) said() string {
	if e.Status == 0 {
		return "It gave no answer"
	}
	return fmt.Sprintf("It answered %d", e.Status)
}

// refused reports whether an answer is the handler's way of turning a signature down.
func (a *Audit) refused(e *Exchange) bool {
	return e.like(a.forged) || e.blamesSignature() && !a.likeGood(e)
}

func (a *Audit) likeGood(e *Exchange) bool { return a.good != nil && e.like(a.good) }

// taken reports whether an answer shows that the request got past the signature check.
func (a *Audit) taken(e *Exchange) bool {
	return !a.refused(e) && (e.succeeded() || a.likeGood(e))
}

// stillRefuses repeats the forged control. A handler that has begun to answer everything alike, as one does that
// drops repeats before its check, proves nothing by what it said to the request before.
func (a *Audit) stillRefuses(event *message.Request) bool {
	return a.send(probe{request: event, signer: a.way, digests: forgery}).like(a.forged)
}

// alwaysRefuses reports whether the handler keeps turning down a probe, and keeps taking a plain request.
func (a *Audit) alwaysRefuses(p probe) bool {
	return a.stillTakes() && a.isSteady(func() bool { return !a.taken(a.send(p)) }, a.stillTakes)
}

// stillTakes repeats the good control.
func (a *Audit) stillTakes() bool {
	return a.taken(a.send(probe{request: a.event, signer: a.way}))
}
