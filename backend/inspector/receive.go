package inspector

import (
	"context"
	"net/http"
	"time"

	"countersign/backend/capture"
	"countersign/backend/deliver"
	"countersign/backend/message"
	"countersign/backend/store"
)

// Receive is the capture listener's handler. It answers only once the request is on the disk.
// The sender is a stranger: no answer holds a secret, a computed signature or a diagnosis.
func (i *Inspector) Receive(ctx context.Context, arrival capture.Arrival) *message.Response {
	request := arrival.Request
	record := newRecord(store.Captured, arrival.At, arrival.Head, request)
	if refusal := arrival.Refusal; refusal != nil {
		record.Refusal, record.Reply = refusal.Reason, refusal.Status
		_, _ = i.admit(record, request, func(trial) {})
		return message.TextResponse(refusal.Status, refusal.Reason)
	}
	if response := i.answerCheck(request); response != nil {
		return response
	}
	i.learnKey(request)
	var response *message.Response
	var delay time.Duration
	t, err := i.admit(record, request, func(t trial) {
		if record.Handshake = t.handshake != nil; !t.forwards() {
			response, delay = t.reply(record.Judgement)
			record.Reply = response.Status
		}
	})
	arrival.Stored()
	switch {
	case err != nil:
		response = message.TextResponse(http.StatusServiceUnavailable, "The request could not be stored. Try again later.")
		response.Headers.Set("Retry-After", "30")
	case t.forwards():
		response = i.forward(ctx, record, t)
	case delay > 0:
		request.Body, record.Body = nil, nil // a long wait must not hold a large body
		_ = deliver.RealClock{}.Sleep(ctx, delay)
	}
	return response
}

func newRecord(origin store.Origin, at time.Time, head []byte, request *message.Request) *store.Record {
	summary := store.Summary{At: at, Origin: origin, Method: request.Method, Target: message.Text(request.OriginTarget())}
	return &store.Record{Summary: summary, Head: head, Body: request.Body}
}

// admit judges a record and stores it. In between, judged may finish the record.
func (i *Inspector) admit(record *store.Record, request *message.Request, judged func(trial)) (trial, error) {
	i.admitting.RLock()
	defer i.admitting.RUnlock()
	t := i.config.Load().try(record, request)
	record.Judgement = t.judgement()
	judged(t)
	err := i.store.Add(record)
	i.noteStoreProblem(err)
	if err == nil {
		i.events.publish(Change{Requests: true})
	}
	return t, err
}

func (i *Inspector) noteStoreProblem(err error) {
	var problem *string
	if err != nil {
		problem = new("Requests cannot be stored: " + err.Error() + ". Senders get 503, so that they retry. Capture resumes by itself.")
	}
	if previous := i.storeProblem.Swap(problem); (previous == nil) != (problem == nil) {
		i.events.publish(Change{Status: true})
	}
}
