package inspector

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"countersign/backend/deliver"
	"countersign/backend/message"
	"countersign/backend/scheme"
	"countersign/backend/secrets"
	"countersign/backend/store"
)

// config is everything that a verdict depends on besides the request. It is replaced whole, never changed.
type config struct {
	catalogue Library
	endpoints []endpoint
}

type endpoint struct {
	store.SavedEndpoint
	held secrets.Entry
	// unavailable is why held could not be read.
	unavailable error
	attempts    *attemptCounter
}

// change edits a copy of the config, puts it in force, and judges again what it affects.
func (i *Inspector) change(edit func(*config) error) error {
	i.editing.Lock()
	next := *i.config.Load()
	next.endpoints = slices.Clone(next.endpoints)
	err := edit(&next)
	if err == nil {
		i.admitting.Lock()
		i.config.Store(&next)
		i.admitting.Unlock()
	}
	i.editing.Unlock()
	if err != nil {
		return err
	}
	i.judge.request()
	i.events.publish(Change{Config: true, Status: true})
	return nil
}

func (c *config) named(name string) *endpoint {
	if i := slices.IndexFunc(c.endpoints, func(e endpoint) bool { return e.Name == name }); i >= 0 {
		return &c.endpoints[i]
	}
	return nil
}

// route returns the endpoint with the longest prefix of path, or nil.
func (c *config) route(path string) (best *endpoint) {
	for i := range c.endpoints {
		if e := &c.endpoints[i]; isUnder(path, e.Path) && (best == nil || len(e.Path) > len(best.Path)) {
			best = e
		}
	}
	return best
}

// isUnder compares whole segments: /stripe holds /stripe/live but not /stripes.
func isUnder(path, prefix string) bool {
	rest, ok := strings.CutPrefix(path, strings.TrimSuffix(prefix, "/"))
	return ok && (rest == "" || rest[0] == '/')
}

// rest returns what follows the endpoint's prefix in a request's path.
func (e *endpoint) rest(request *message.Request) string {
	if request.Path() == e.Path {
		return ""
	}
	return strings.TrimPrefix(request.Path(), strings.TrimSuffix(e.Path, "/"))
}

// signedURL returns the URL that the provider used, if the endpoint knows better than the request.
func (e *endpoint) signedURL(request *message.Request) string {
	switch {
	case e.PublicURL == "" || strings.Contains(e.PublicURL, "?") && request.Query() == "":
		return e.PublicURL
	case deliver.IsBare(e.PublicURL):
		return e.PublicURL + request.OriginTarget()
	}
	base, _, _ := strings.Cut(e.PublicURL, "?")
	if strings.HasSuffix(base, "/") && e.rest(request) == "/" {
		return deliver.Extend(base, "", request.Query())
	}
	return deliver.Extend(base, e.rest(request), request.Query())
}

// trial is a request with all that is known of it.
type trial struct {
	endpoint  *endpoint      // nil when none matches
	scheme    *scheme.Scheme // nil when none applies
	input     scheme.Input
	result    scheme.Result
	guesses   scheme.Catalogue
	handshake *scheme.Answer // nil unless the request is one
}

// try judges a record, whose head has been parsed into request.
func (c *config) try(record *store.Record, request *message.Request) trial {
	t := trial{endpoint: c.route(request.Path()), input: scheme.Input{Request: request}}
	if !record.Context.Undated {
		t.input.Now = record.At
	}
	e := t.endpoint
	if request.Method == "" {
		t.endpoint, e = nil, nil
	}
	if e != nil {
		t.scheme = c.catalogue.Find(e.Scheme)
		t.input.Secrets, t.input.Settings = e.held.Secrets, e.held.Settings
		t.input.URL, t.input.Tolerance = e.signedURL(request), e.Tolerance
	}
	switch {
	case record.Refusal != "":
		t.result = scheme.Result{Verdict: scheme.Unchecked, Reason: record.Refusal}
	case t.scheme == nil:
		t.guesses = c.catalogue.Detect(request)
		t.result = scheme.Result{Verdict: scheme.Unchecked, Reason: uncheckedReason(e)}
	default:
		t.result = t.scheme.Verify(t.input)
		if e.unavailable != nil {
			t.result.Reason = fmt.Sprintf("The secret is unavailable: %v.", e.unavailable)
		}
		t.handshake = t.scheme.Answer(t.input, t.result.Verdict)
		if t.handshake != nil && !t.handshake.Signed && t.result.Recipe == nil {
			t.result = scheme.Result{Verdict: scheme.Unchecked, Reason: "This handshake carries no signature, so there is none to check."}
		}
	}
	return t
}

func uncheckedReason(e *endpoint) string {
	switch {
	case e == nil:
		return "No endpoint covers this path, so no scheme applies."
	case e.Scheme != "":
		return fmt.Sprintf("The endpoint's scheme, %s, is not loaded: its file is missing or has a fault.", e.Scheme)
	}
	return fmt.Sprintf("The endpoint %s has no scheme.", e.Name)
}

func (t trial) judgement() store.Judgement {
	j := store.Judgement{Verdict: t.result.Verdict, Guesses: t.guesses.IDs()}
	if t.endpoint != nil {
		j.Endpoint, j.Scheme = t.endpoint.Name, t.endpoint.Scheme
	}
	likely := t.scheme
	if len(t.guesses) == 1 {
		likely = t.guesses[0]
	}
	labels := likely.Labels(t.input.Request)
	j.Event, j.DeliveryID = labels.Event, labels.DeliveryID
	return j
}

// open fetches a stored request and judges it.
func (i *Inspector) open(ctx context.Context, id string) (*store.Record, trial, error) {
	record, err := i.store.Get(ctx, id)
	if err != nil {
		return nil, trial{}, err
	}
	return record, i.config.Load().try(record, record.Request()), nil
}
