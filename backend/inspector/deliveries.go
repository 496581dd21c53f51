package inspector

import (
	"context"
	"fmt"
	"time"

	"countersign/backend/message"
	"countersign/backend/scheme"
	"countersign/backend/store"
)

// Delivery is one sending of a request to the user's app, and the answer.
type Delivery struct {
	ID       string             `json:"id"`
	At       time.Time          `json:"at"`
	Kind     store.DeliveryKind `json:"kind" enum:"resend,forward,attempt"`
	URL      message.Text       `json:"url"`
	Resigned bool               `json:"resigned"`
	Millis   float64            `json:"duration_ms"`
	Status   int                `json:"status" doc:"The target's status, or 0 if it gave no answer."`
	Error    string             `json:"error,omitempty" doc:"Why there was no answer."`
	Headers  []Header           `json:"headers"`
	Body     message.Text       `json:"body" doc:"The first 64 KiB of the answer, decompressed."`
	Bytes    int                `json:"bytes" doc:"The length of the whole answer."`
	Late     string             `json:"late,omitempty" doc:"A warning that the provider would not have waited this long."`
	SentHead message.Text       `json:"sent_head"`
}

const shownAnswerBytes = 64 << 10

func (t trial) viewDelivery(d store.Delivery) Delivery {
	view := Delivery{
		ID: d.ID, At: d.At, Kind: d.Kind, URL: message.Text(d.URL), Resigned: d.Resigned, Millis: float64(d.Took.Microseconds()) / 1000,
		Status: d.Status, Error: d.Failure, Headers: []Header{}, SentHead: message.Text(d.RequestHead),
	}
	if t.policy().IsLate(d.Took) && d.Status != 0 {
		view.Late = fmt.Sprintf("Your app took %s, and %s waits only %d s. It would count this as a failure: answer first, and do the work afterwards.",
			scheme.Span(d.Took.Seconds()), t.scheme.Name, t.policy().Timeout)
	}
	if response, _ := message.ParseResponseHead(d.ResponseHead); response != nil {
		body, err := message.Decompress(response.Headers, d.ResponseBody)
		if err != nil {
			body = d.ResponseBody
		}
		view.Headers, view.Bytes = headerViews(response.Headers, nil), len(body)
		view.Body = message.Text(body[:message.Boundary(body, shownAnswerBytes)])
	}
	return view
}

// Deliveries returns a request's deliveries, newest first.
func (i *Inspector) Deliveries(ctx context.Context, id string) ([]Delivery, error) {
	_, t, err := i.open(ctx, id)
	if err != nil {
		return nil, err
	}
	views := []Delivery{}
	err = i.store.EachDelivery(ctx, id, func(d store.Delivery) { views = append(views, t.viewDelivery(d)) })
	return views, err
}
