package deliver

import (
	"context"
	"slices"
	"time"

	"countersign/backend/scheme"
)

// Clock is time as a retry schedule sees it.
type Clock interface {
	Now() time.Time
	// Sleep returns early, with an error, when ctx ends.
	Sleep(ctx context.Context, d time.Duration) error
}

// RealClock is the system's.
type RealClock struct{}

// Now implements Clock.
func (RealClock) Now() time.Time { return time.Now() }

// Sleep implements Clock.
func (RealClock) Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return ctx.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Timeline is a delivery as a provider would make it, so far.
type Timeline struct {
	State string `json:"state" enum:"running,delivered,final,exhausted,cancelled"`
	// Attempts holds every attempt that the schedule allows, made or not.
	Attempts []Attempt `json:"attempts"`
	// Next is when the next attempt is due, while one is being waited for.
	Next *time.Time `json:"next,omitempty"`
}

// States of a Timeline.
const (
	Running   = "running"
	Delivered = "delivered"
	// Final is a failure that the provider does not retry.
	Final     = "final"
	Exhausted = "exhausted"
	Cancelled = "cancelled"
)

// Attempt is one step of a Timeline.
type Attempt struct {
	// Offset is the seconds of the provider's time since the first attempt, by the schedule.
	Offset int `json:"offset"`
	// Assumed says that the provider does not state the delay before this one.
	Assumed bool    `json:"assumed"`
	Made    bool    `json:"made"`
	Status  int     `json:"status"`
	Millis  float64 `json:"duration_ms"`
}

// Plan returns a policy's timeline before it has begun.
func Plan(policy scheme.Policy) Timeline {
	attempts := make([]Attempt, 1+len(policy.Delays))
	for i, delay := range policy.Delays {
		if attempts[i+1].Offset = delay; !policy.FromFirst {
			attempts[i+1].Offset += attempts[i].Offset
		}
		attempts[i+1].Assumed = i >= len(policy.Delays)-policy.Assumed
	}
	return Timeline{State: Running, Attempts: attempts}
}

// Retry plays a provider.
type Retry struct {
	Policy scheme.Policy
	Clock  Clock
	// Speed divides the waits between attempts. It does not shorten the wait for an answer.
	Speed float64
	// Send makes an attempt, counting from 1, within the policy's timeout.
	Send func(number int) Outcome
	// Changed is given a copy of the timeline after each step.
	Changed func(Timeline)
}

// Run makes attempts until one is accepted, one is final, none is left, or ctx ends.
func (r Retry) Run(ctx context.Context) Timeline {
	t, began := Plan(r.Policy), r.Clock.Now()
	report := func() {
		r.Changed(Timeline{t.State, slices.Clone(t.Attempts), t.Next})
	}
	for i := 0; t.State == Running; i++ {
		if i > 0 {
			from := r.Clock.Now()
			if r.Policy.FromFirst {
				from = began
			}
			t.Next = new(from.Add(time.Duration(float64(r.Policy.Delays[i-1]) * float64(time.Second) / r.Speed)))
			report()
			err := r.Clock.Sleep(ctx, max(0, t.Next.Sub(r.Clock.Now())))
			if t.Next = nil; err != nil {
				t.State = Cancelled
				break
			}
		}
		report()
		outcome, attempt := r.Send(i+1), &t.Attempts[i]
		attempt.Made, attempt.Status, attempt.Millis = true, outcome.Status(), float64(outcome.Took.Microseconds())/1000
		switch {
		case attempt.Status/100 == 2:
			t.State = Delivered
		case ctx.Err() != nil:
			t.State = Cancelled
		case !r.Policy.Retries(attempt.Status):
			t.State = Final
		case i == len(r.Policy.Delays):
			t.State = Exhausted
		}
	}
	report()
	return t
}
