package inspector

import (
	"cmp"
	"context"
	"strconv"
	"sync"
	"time"

	"countersign/backend/deliver"
	"countersign/backend/scheme"
	"countersign/backend/store"
)

// Play asks for a request to be delivered as its provider would deliver it.
type Play struct {
	URL   string  `json:"url,omitempty"`
	Speed float64 `json:"speed,omitempty" minimum:"1" doc:"Divides the waits between attempts. 1 is real time."`
}

// Schedule is how a request's provider delivers, and how the latest playing of that is going.
type Schedule struct {
	Policy scheme.Policy `json:"policy"`
	// Wait is the seconds allowed for an answer: the policy's, or our assumption.
	Wait     int              `json:"wait"`
	Started  bool             `json:"started"`
	Timeline deliver.Timeline `json:"timeline"`
}

// plays holds the timelines of this run. The attempts themselves are stored as deliveries.
type plays struct {
	mu   sync.Mutex
	byID map[string]*play
}

type play struct {
	timeline deliver.Timeline
	cancel   context.CancelFunc
}

func (t trial) policy() scheme.Policy {
	if t.scheme == nil {
		return scheme.Policy{}
	}
	return t.scheme.Delivery
}

// Schedule returns a request's schedule.
func (i *Inspector) Schedule(ctx context.Context, id string) (Schedule, error) {
	_, t, err := i.open(ctx, id)
	schedule := Schedule{Policy: t.policy(), Wait: int(t.policy().Wait() / time.Second), Timeline: deliver.Plan(t.policy())}
	i.plays.mu.Lock()
	defer i.plays.mu.Unlock()
	if p := i.plays.byID[id]; p != nil {
		schedule.Started, schedule.Timeline = true, p.timeline
	}
	return schedule, err
}

// StartPlay delivers a request in the background, signed afresh for each attempt, until the provider would stop.
func (i *Inspector) StartPlay(ctx context.Context, id string, how Play) error {
	record, t, err := i.openWhole(ctx, id)
	if err != nil {
		return err
	}
	address, err := i.address(ctx, t, how.URL)
	if err != nil {
		return err
	}
	resign, policy := t.canSign() == nil, t.policy()
	if _, err := i.outgoing(t, t.input.Request, address, resign); err != nil {
		return invalid(err)
	}
	i.remember(t, how.URL, address)
	running, cancel := context.WithCancel(i.ctx)
	p := &play{deliver.Plan(policy), cancel}
	i.plays.put(id, p)
	retry := deliver.Retry{Policy: policy, Clock: deliver.RealClock{}, Speed: cmp.Or(how.Speed, 1)}
	retry.Send = func(number int) deliver.Outcome {
		attempt := t.input.Request.Clone()
		if resign {
			attempt.Body = scheme.WithValue(attempt.Body, policy.Counter, []byte(strconv.Itoa(number)))
		}
		request, err := i.outgoing(t, attempt, address, resign)
		if _, gone := i.store.Get(running, id); err != nil || gone != nil {
			cancel()
			return deliver.Outcome{}
		}
		_, outcome := i.deliver(running, record, t, parcel{store.Retried, address, request, resign, policy.Wait()})
		return outcome
	}
	retry.Changed = func(timeline deliver.Timeline) {
		i.plays.mu.Lock()
		defer i.plays.mu.Unlock()
		p.timeline = timeline
		i.events.publish(Change{Deliveries: true})
	}
	i.background.Go(func() {
		defer cancel()
		retry.Run(running)
	})
	return nil
}

// put replaces a request's play, cancelling one that is under way.
func (ps *plays) put(id string, p *play) {
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if ps.byID == nil {
		ps.byID = map[string]*play{}
	}
	if earlier := ps.byID[id]; earlier != nil {
		earlier.cancel()
	}
	ps.byID[id] = p
}

// CancelPlay stops a play, if one is under way.
func (i *Inspector) CancelPlay(id string) {
	i.plays.mu.Lock()
	defer i.plays.mu.Unlock()
	if p := i.plays.byID[id]; p != nil {
		p.cancel()
	}
}
