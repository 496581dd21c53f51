package inspector

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"countersign/backend/message"
	"countersign/backend/store"
)

// Stored verdicts follow the config by one mechanism. The database remembers a fingerprint of what each path prefix
// was last judged by, and a background pass judges again wherever the config in force differs. That covers an edit,
// a scheme file changed while the app was closed, an upgrade, and a crash in the middle of a pass.

// Progress is how far a long job has come.
type Progress struct {
	Done  int `json:"done"`
	Total int `json:"total"`
}

type rejudger struct {
	wanted chan struct{}
	// next is closed when the next pass to begin has ended.
	next     atomic.Pointer[chan struct{}]
	progress atomic.Pointer[Progress]
}

func newRejudger() *rejudger {
	r := &rejudger{wanted: make(chan struct{}, 1)}
	r.next.Store(new(make(chan struct{})))
	return r
}

// request asks for a pass and waits briefly, so that with a short history the caller sees the new verdicts at once.
func (r *rejudger) request() {
	finished := *r.next.Load()
	select {
	case r.wanted <- struct{}{}:
	default:
	}
	select {
	case <-finished:
	case <-time.After(time.Second):
	}
}

func (i *Inspector) keepJudging() {
	for {
		finished := *i.judge.next.Swap(new(make(chan struct{})))
		var retry <-chan time.Time
		if err := i.rejudge(i.ctx, i.config.Load()); err != nil {
			retry = time.After(5 * time.Second)
		}
		close(finished)
		select {
		case <-i.ctx.Done():
			return
		case <-i.judge.wanted:
		case <-retry:
		}
	}
}

// unrouted is the fingerprints' key for the requests that match no endpoint.
const unrouted = ""

// fingerprints returns a digest, for each prefix, of what its verdicts depend on. No secret goes into it.
func (c *config) fingerprints(version string, judged map[string]string) map[string]string {
	guessing := sha256.New()
	fmt.Fprint(guessing, version)
	for _, s := range c.catalogue.Catalogue {
		guessing.Write(s.Source())
	}
	prints := map[string]string{unrouted: fmt.Sprintf("%x", guessing.Sum(nil))}
	for _, e := range c.endpoints {
		rules, window := prints[unrouted], -1
		if s := c.catalogue.Find(e.Scheme); s != nil {
			rules = version + string(s.Source())
		}
		if e.Tolerance != nil {
			window = *e.Tolerance
		}
		prints[e.Path] = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, []any{e.Name, e.Scheme, rules, e.PublicURL, window, e.Secrets})))
		// While the keychain is locked old verdicts stand, and new ones are wrong. A mark that no fingerprint equals
		// brings a pass once the secret is back.
		if _, known := judged[e.Path]; e.unavailable != nil && known {
			prints[e.Path] = locked
		}
	}
	return prints
}

const locked = "locked"

func (i *Inspector) rejudge(ctx context.Context, c *config) error {
	judged := map[string]string{}
	if err := i.store.Setting(ctx, "judged", &judged); err != nil {
		return err
	}
	current := c.fingerprints(i.options.Version, judged)
	if maps.Equal(judged, current) {
		return nil
	}
	var stale []string
	for _, prefix := range slices.Concat(slices.Collect(maps.Keys(judged)), slices.Collect(maps.Keys(current))) {
		if judged[prefix] != current[prefix] && current[prefix] != locked && !slices.Contains(stale, prefix) {
			stale = append(stale, prefix)
		}
	}
	// A pass that is cut short leaves a mixture, which must not pass for the old config if that comes back.
	for _, prefix := range stale {
		judged[prefix] = "unfinished"
	}
	if err := i.store.PutSetting("judged", judged); err != nil {
		return err
	}
	defer i.setProgress(nil)
	for _, prefix := range stale {
		if done, err := i.rejudgeUnder(ctx, c, prefix); err != nil || !done {
			return err
		}
	}
	return i.store.PutSetting("judged", current)
}

// rejudgeUnder works from the newest request back. It gives way, unfinished, to a newer config.
func (i *Inspector) rejudgeUnder(ctx context.Context, c *config, prefix string) (done bool, err error) {
	filter := store.Filter{Prefix: strings.TrimSuffix(prefix, "/")}
	if prefix == unrouted {
		filter.Endpoint = new("")
	}
	var progress Progress
	if progress.Total, err = i.store.Count(ctx, filter); err != nil {
		return false, err
	}
	for c == i.config.Load() {
		page, err := i.store.Page(ctx, filter, 0, 500)
		if err != nil || len(page) == 0 {
			return err == nil, err
		}
		page = store.FirstBytes(page, message.MaxBody/2)
		if err := i.rejudgeSome(ctx, c, page); err != nil {
			return false, err
		}
		filter.Before, progress.Done = page[len(page)-1].Seq, min(progress.Done+len(page), progress.Total)
		i.setProgress(new(progress))
	}
	return false, nil
}

func (i *Inspector) rejudgeSome(ctx context.Context, c *config, page []store.Summary) error {
	records, err := i.store.Records(ctx, page)
	if err != nil {
		return err
	}
	changed := map[int64]store.Judgement{}
	for _, record := range records {
		j := c.try(record, record.Request()).judgement()
		if len(j.Guesses) == 0 && len(record.Guesses) == 0 {
			j.Guesses = record.Guesses
		}
		if !reflect.DeepEqual(j, record.Judgement) {
			changed[record.Seq] = j
		}
	}
	return i.store.SetJudgements(changed)
}

func (i *Inspector) setProgress(progress *Progress) {
	i.judge.progress.Store(progress)
	i.events.publish(Change{Requests: true, Status: true})
}
