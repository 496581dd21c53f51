package audit

import (
	"errors"
	"fmt"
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
		a.halted = fmt.Sprintf("The limit of %d requests was reached.", MaxRequests)
	}
	if a.stopped() {
		return &Exchange{Error: a.halted}
	}
	a.report.Sent++
	defer a.progress()
	o := deliver.Send(a.ctx, a.Target, s.request, a.Scheme.Delivery.Wait()+lateMargin)
	e := &Exchange{Request: a.shown(s.request.Bytes()), Status: o.Status(), Millis: float64(o.Took.Microseconds()) / 1000, outcome: o, sent: s}
	if o.Err != nil {
		e.Error = message.Sentence(o.Err)
		a.noticeDeath(e)
		return e
	}
	body, err := message.Decompress(o.Response.Headers, o.Response.Body)
	if err != nil {
		body = o.Response.Body
	}
	body = body[:min(len(body), 64<<10)]
	e.Answer, e.gist = a.shown(append(o.Head, body...)), varying.ReplaceAllString(strings.ToLower(string(body)), "")
	return e
}

// noticeDeath halts the audit when a handler that was answering is no longer there.
func (a *Audit) noticeDeath(e *Exchange) {
	if errors.Is(e.outcome.Err, deliver.ErrRefused) && a.report.Sent > 2 {
		a.find(crashes("Your app stopped listening after a request with a wrong signature: it takes the whole process down."))
		a.halted = "The app had stopped."
	}
}

func (a *Audit) shown(text []byte) message.Text {
	secrets := a.Input.Secrets
	for _, other := range a.Others {
		secrets = append(slices.Clip(secrets), other.Secret)
	}
	text = scheme.Redact(text, secrets)
	return message.Text(text[:message.Boundary(text, 4<<10)])
}

var (
	// varying matches ids, digests, times and counts.
	varying = regexp.MustCompile(`[\w+/=.:-]*\d[\w+/=.:-]*|[\w+/=-]{27,}|\s+`)
	// aboutSignature matches the words of a handler that refuses a signature.
	aboutSignature = regexp.MustCompile(`signature|hmac|unauthori[sz]ed|forbidden|mismatch|verif|timestamp|tolerance|expired|tooold|stale|replay|badsig|invalidsig`)
	soundsNegative = regexp.MustCompile(`invalid|bad|wrong|fail|error|false|mismatch|denied|reject|ignor|unauthori|forbidden|not`)
	aboutEvent     = regexp.MustCompile(`event|unknown|unsupported|unhandled|field`)
	namesSignature = regexp.MustCompile(`signature|hmac`)
	passwordField  = regexp.MustCompile(`type=.?password`)
	aboutWall      = regexp.MustCompile(`csrf|xsrf|authenticitytoken|login|signin|pageexpired|notauthenticated|credentialswerenot`)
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
func (a *Audit) refused(e *Exchange) bool { return e.like(a.forged) || e.blamesSignature() }

// taken reports whether an answer shows that the request got past the signature check.
func (a *Audit) taken(e *Exchange) bool {
	return !a.refused(e) && (e.succeeded() || a.good != nil && e.like(a.good))
}
