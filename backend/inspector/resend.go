package inspector

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"countersign/backend/deliver"
	"countersign/backend/message"
	"countersign/backend/scheme"
	"countersign/backend/store"
)

const resendTimeout = 30 * time.Second

// Resend says where and how to send a stored request again.
type Resend struct {
	URL    string `json:"url,omitempty" doc:"Used as given; one with no path takes the request's own target. Left out, it is the endpoint's remembered target."`
	Resign bool   `json:"resign,omitempty" doc:"Sign afresh with the current time, rather than send the bytes as they arrived."`
}

// Resend sends a stored request to the user's app, and records what came of it.
// A target that does not answer is no error: the delivery says what happened.
func (i *Inspector) Resend(ctx context.Context, id string, how Resend) (Delivery, error) {
	record, t, err := i.open(ctx, id)
	if err != nil {
		return Delivery{}, err
	}
	if record.Refusal != "" {
		return Delivery{}, fail(Invalid, "this request was not taken whole, so it cannot be resent")
	}
	address := cmp.Or(how.URL, i.resendURL(ctx, t))
	if address == "" {
		return Delivery{}, fail(Invalid, "there is no target yet: give the URL of your app's handler")
	} else if deliver.IsBare(address) {
		address += t.input.Request.OriginTarget()
	}
	request, err := i.outgoing(t, t.input.Request, address, how.Resign)
	if err != nil {
		return Delivery{}, invalid(err)
	}
	if how.URL != "" {
		i.remember(t, address)
	}
	delivery, _ := i.deliver(ctx, record, t, parcel{store.Resent, address, request, how.Resign, resendTimeout})
	return delivery, nil
}

// outgoing prepares a request for the user's app.
func (i *Inspector) outgoing(t trial, original *message.Request, address string, resign bool) (*message.Request, error) {
	request, err := deliver.Readdress(original, address)
	if err != nil || !resign {
		return request, err
	}
	if err := t.canSign(); err != nil {
		return nil, fmt.Errorf("it cannot be signed afresh: %w", err)
	}
	in := t.input
	in.Request, in.Now = request, i.options.Now()
	if in.URL == "" && t.scheme.SignsURL() {
		// With no public URL stated, the one signed is the one sent to, and no header may say otherwise.
		request.Headers.Delete("X-Forwarded-Proto", "X-Forwarded-Host", "X-Original-Host")
		protocol, _, _ := strings.Cut(address, ":")
		in.URL = protocol + "://" + request.Headers.Get("Host") + request.Target
	}
	if t.result.Matched != "" {
		in.Secrets = append([]string{in.Secrets[t.result.Key.Index]}, in.Secrets...)
	}
	if request, err = t.scheme.Sign(in, scheme.Signing{NewID: store.NewID}); err != nil {
		return nil, fmt.Errorf("it cannot be signed afresh: %w", err)
	}
	return request, nil
}

func (t trial) canSign() error {
	switch {
	case t.scheme == nil:
		return errors.New("the request has no endpoint with a scheme")
	case t.endpoint.unavailable != nil:
		return fmt.Errorf("the secret is unavailable: %w", t.endpoint.unavailable)
	}
	return t.scheme.CanSign(t.input.Secrets)
}

// parcel is a request that is ready to go.
type parcel struct {
	kind     store.DeliveryKind
	address  string
	request  *message.Request
	resigned bool
	timeout  time.Duration
}

// deliver sends a parcel and records it as a delivery of record.
func (i *Inspector) deliver(ctx context.Context, record *store.Record, t trial, p parcel) (Delivery, deliver.Outcome) {
	d := store.Delivery{At: i.options.Now(), Kind: p.kind, URL: p.address, Resigned: p.resigned}
	outcome := deliver.Send(ctx, p.address, p.request, p.timeout)
	d.Took, d.Status = outcome.Took, outcome.Status()
	d.RequestHead, d.ResponseHead = t.redact(p.request.Head()), t.redact(outcome.Head)
	if !bytes.Equal(p.request.Body, record.Body) {
		d.RequestBody = t.redact(p.request.Body)
	}
	if outcome.Err != nil {
		d.Failure = message.Sentence(outcome.Err)
	} else {
		d.ResponseBody = t.redact(outcome.Response.Body)
	}
	// The request has gone, so its answer is reported even if it cannot be kept.
	if err := i.store.AddDelivery(record.Seq, &d); !errors.Is(err, store.ErrNotFound) {
		i.noteStoreProblem(err)
	}
	i.events.publish(Change{Requests: true, Deliveries: true})
	return viewDelivery(d), outcome
}

// redact masks the endpoint's secrets, which a token scheme sends and an app's error page may print.
// A very short secret is left, since it would match ordinary text.
func (t trial) redact(text []byte) []byte {
	for _, secret := range t.input.Secrets {
		if len(secret) >= 8 && bytes.Contains(text, []byte(secret)) {
			text = bytes.ReplaceAll(text, []byte(secret), []byte(scheme.Mask(secret)))
		}
	}
	return text
}

func (e *endpoint) target() string { return cmp.Or(e.ResendTo, e.ForwardTo) }

// resendURL extends the remembered target as forwarding would.
func (i *Inspector) resendURL(ctx context.Context, t trial) string {
	request := t.input.Request
	if e := t.endpoint; e != nil {
		if base := e.target(); base != "" {
			return deliver.Extend(base, e.rest(request), request.Query())
		}
		return ""
	}
	var last looseTarget
	if i.store.Setting(ctx, "resend_to", &last) != nil || last.URL == "" || last.Path != request.Path() {
		return ""
	}
	return deliver.Extend(last.URL, "", request.Query())
}

// looseTarget is where a request with no endpoint was last resent. It serves other requests to the same path.
type looseTarget struct{ Path, URL string }

// remember keeps a target, less what came from this one request. Failing to is no reason not to send.
func (i *Inspector) remember(t trial, address string) {
	request := t.input.Request
	if query := request.Query(); query != "" {
		address = strings.TrimSuffix(strings.TrimSuffix(address, "?"+query), "&"+query)
	}
	if t.endpoint == nil {
		_ = i.store.PutSetting("resend_to", looseTarget{request.Path(), address})
		i.events.publish(Change{Config: true})
		return
	}
	if address = strings.TrimSuffix(address, t.endpoint.rest(request)); address != t.endpoint.ResendTo {
		_ = i.change(func(c *config) error {
			e := c.named(t.endpoint.Name)
			if e == nil {
				return noEndpoint(t.endpoint.Name)
			}
			e.ResendTo = address
			return i.store.PutEndpoint(e.SavedEndpoint)
		})
	}
}
