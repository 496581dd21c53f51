package inspector

import (
	"context"
	"fmt"
	"strings"

	"countersign/backend/message"
	"countersign/backend/scheme"
	"countersign/backend/store"
)

// Draft is a request that the user is writing, as the provider would send it. Its target chooses the endpoint.
type Draft struct {
	Method  string       `json:"method"`
	Target  message.Text `json:"target"`
	Headers message.Text `json:"headers" doc:"One 'Name: value' on each line."`
	Body    message.Text `json:"body"`
}

func draftOf(request *message.Request) Draft {
	var lines []string
	for _, h := range request.Headers {
		// The framing follows the body, whatever it is edited into.
		if !h.Is("Content-Length") && !h.Is("Transfer-Encoding") {
			lines = append(lines, h.Name+": "+h.Value)
		}
	}
	return Draft{request.Method, message.Text(request.Target), message.Text(strings.Join(lines, "\n")), message.Text(request.Body)}
}

func (d Draft) request() (*message.Request, error) {
	request, err := message.ParseHead(fmt.Appendf(nil, "%s %s HTTP/1.1\r\n", d.Method, d.Target))
	if err != nil || request.Target != string(d.Target) || strings.Contains(request.Target, " ") || !strings.HasPrefix(request.OriginTarget(), "/") {
		return nil, fail(Invalid, "a request needs a method, and a target such as /stripe with no spaces in it")
	}
	for line := range strings.Lines(string(d.Headers)) {
		if line = strings.TrimRight(line, "\r\n"); strings.TrimSpace(line) == "" {
			continue
		}
		header, err := message.ParseHeader(line)
		if err != nil {
			return nil, invalid(err)
		}
		request.Headers = append(request.Headers, header)
	}
	request.Body = []byte(d.Body)
	if request.Frame(); len(request.Body) > message.MaxBody {
		return nil, invalid(message.ErrBodyTooLarge)
	} else if len(request.Head()) > message.MaxHead {
		return nil, invalid(message.ErrHeadTooLarge)
	}
	return request, nil
}

const maxEditedBytes = 2 << 20

// EditableCopy returns a stored request as a draft.
func (i *Inspector) EditableCopy(ctx context.Context, id string) (Draft, error) {
	record, err := i.store.Get(ctx, id)
	if err != nil {
		return Draft{}, err
	} else if record.Size > maxEditedBytes {
		return Draft{}, fail(Invalid, "a body over 2 MiB is too large to edit here: save it, edit the file, and use `countersign send`")
	}
	return draftOf(record.Request()), nil
}

// Sample returns a draft of one of the events of an endpoint's scheme. An empty event gives the first.
func (i *Inspector) Sample(name, event string) (Draft, error) {
	c := i.config.Load()
	e := c.named(name)
	if e == nil {
		return Draft{}, noEndpoint(name)
	}
	s := c.catalogue.Find(e.Scheme)
	if s == nil {
		s = &scheme.Scheme{}
	}
	sample, ok := s.FindSample(event)
	if !ok {
		return Draft{}, fail(NotFound, "the endpoint's scheme has no sample of %q", event)
	}
	request, err := s.NewRequest(sample, i.options.CaptureURL+e.Path, i.options.Now(), store.NewID())
	if err != nil {
		return Draft{}, err
	}
	return draftOf(request), nil
}

// Composition is a draft, and how to send it.
type Composition struct {
	Draft Draft `json:"draft"`
	Resend
}

// Composed is a draft as it would be sent.
type Composed struct {
	Endpoint  string       `json:"endpoint"`
	Signature Report       `json:"signature"`
	ResendURL message.Text `json:"resend_url"`
	// CannotSign is why it is shown unsigned, if signing was asked for.
	CannotSign string `json:"cannot_sign,omitempty"`
}

// compose builds a draft's record. With an unsignable draft it returns that reason too.
func (i *Inspector) compose(c Composition) (record *store.Record, t trial, cannotSign, err error) {
	request, err := c.Draft.request()
	if err != nil {
		return nil, t, nil, err
	}
	judge := func() {
		record = newRecord(store.Composed, i.options.Now(), request.Head(), request)
		t = i.config.Load().try(record, request)
	}
	if judge(); !c.Resign {
		return record, t, nil, nil
	}
	if cannotSign = t.canSign(); cannotSign != nil {
		return record, t, cannotSign, nil
	}
	signed, cannotSign := t.scheme.Sign(t.input, scheme.Signing{NewID: store.NewID})
	if cannotSign == nil {
		request = signed
		judge()
	}
	return record, t, cannotSign, nil
}

// PreviewDraft shows what a draft signs. It stores and sends nothing.
func (i *Inspector) PreviewDraft(ctx context.Context, c Composition) (Composed, error) {
	_, t, cannotSign, err := i.compose(c)
	if err != nil {
		return Composed{}, err
	}
	preview := Composed{Endpoint: t.judgement().Endpoint, Signature: NewReport(t.scheme, t.input, t.result), ResendURL: message.Text(i.resendURL(ctx, t))}
	if cannotSign != nil {
		preview.CannotSign = message.Sentence(cannotSign)
	}
	return preview, nil
}

// Sent is a new request in the history, and the app's answer to it.
type Sent struct {
	RequestID string `json:"request_id"`
	Delivery
}

// SendDraft adds a draft to the history as a request of its own, and sends it.
func (i *Inspector) SendDraft(ctx context.Context, c Composition) (Sent, error) {
	record, t, cannotSign, err := i.compose(c)
	if err != nil {
		return Sent{}, err
	} else if cannotSign != nil {
		return Sent{}, fail(Invalid, "it cannot be signed afresh: %w", cannotSign)
	}
	if _, err := i.address(ctx, t, c.URL); err != nil {
		return Sent{}, err
	}
	// It is signed already, unless the signature depends on where it goes, or is the secret itself, which is not stored.
	if c.Resign && t.result.Recipe != nil && t.result.Recipe.Algorithm == scheme.Token {
		if record, t, _, err = i.compose(Composition{Draft: c.Draft}); err != nil {
			return Sent{}, err
		}
	} else {
		c.Resign = c.Resign && t.scheme.SignsURL()
	}
	if _, err := i.admit(record, t.input.Request, func(trial) {}); err != nil {
		return Sent{}, err
	}
	delivery, err := i.Resend(ctx, record.ID, c.Resend)
	return Sent{record.ID, delivery}, err
}
