package inspector

import (
	"bytes"
	"context"
	"crypto/rand"

	"countersign/backend/deliver"
	"countersign/backend/scheme"
	"countersign/backend/store"
)

// Welcome shows a newcomer a good and a bad signature. It makes an endpoint with a random secret, and posts two
// requests to the capture port: one as it was signed, and one whose line ends changed on the way.
func (i *Inspector) Welcome(ctx context.Context) error {
	c, name := i.config.Load(), "sample"
	if e := c.named(name); e == nil || e.Scheme != "stripe" || len(e.held.Secrets) == 0 {
		name = c.freeName(name, name)
		if _, err := i.PutEndpoint(name, EndpointChange{Scheme: "stripe", Secrets: &[]string{"whsec_" + rand.Text()}}); err != nil {
			return err
		}
		c = i.config.Load()
	}
	e := c.named(name)
	if e == nil {
		return noEndpoint(name)
	}
	if err := i.sendWelcome(ctx, c, e, "invoice.paid", "\n"); err != nil {
		return err
	}
	return i.sendWelcome(ctx, c, e, "payment_intent.succeeded", "\r\n")
}

func (i *Inspector) sendWelcome(ctx context.Context, c *config, e *endpoint, event, lineEnd string) error {
	now, address, s := i.options.Now(), i.options.CaptureURL+e.Path, c.catalogue.Find(e.Scheme)
	sample, _ := s.FindSample(event)
	request, err := s.NewRequest(sample, address, now, store.NewID())
	if err != nil {
		return err
	}
	if request, err = s.Sign(scheme.Input{Request: request, Secrets: e.held.Secrets, Now: now}, scheme.Signing{NewID: store.NewID}); err != nil {
		return err
	}
	request.Body = bytes.ReplaceAll(request.Body, []byte("\n"), []byte(lineEnd))
	request.Frame()
	return deliver.Send(ctx, address, request, resendTimeout).Err
}
