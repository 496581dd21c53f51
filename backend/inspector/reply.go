package inspector

import (
	"cmp"
	"crypto/sha256"
	"net/http"
	"sync"
	"time"

	"countersign/backend/message"
	"countersign/backend/scheme"
	"countersign/backend/store"
)

// reply returns Countersign's own answer to a request, and how long to hold it back.
func (t trial) reply(j store.Judgement) (*message.Response, time.Duration) {
	if t.handshake != nil {
		return t.handshake.Response, 0
	} else if t.endpoint == nil {
		return &message.Response{Status: http.StatusOK}, 0
	}
	chosen, isValid := t.endpoint.Reply, t.result.Verdict == scheme.Valid
	response := &message.Response{Status: cmp.Or(chosen.Status, http.StatusOK)}
	switch {
	case !isValid && t.scheme != nil && t.scheme.RejectStatus != 0:
		response.Status = t.scheme.RejectStatus
	case !isValid && chosen.UnlessValid:
		response.Status = http.StatusUnauthorized
	case chosen.FailFirst > 0 && t.endpoint.attempts.next(j.DeliveryID, t.input.Request.Body) <= chosen.FailFirst:
		response.Status = cmp.Or(chosen.FailStatus, http.StatusInternalServerError)
	default:
		response.Body = []byte(chosen.Body)
		for _, line := range chosen.Headers {
			header, _ := message.ParseHeader(line)
			response.Headers = append(response.Headers, header)
		}
	}
	return response, time.Duration(chosen.DelayMillis) * time.Millisecond
}

func checkReply(reply store.Reply) error {
	for _, line := range reply.Headers {
		if _, err := message.ParseHeader(line); err != nil {
			return fail(Invalid, "in the reply, %w", err)
		}
	}
	return nil
}

// attemptCounter counts each event's arrivals since its endpoint was last saved.
type attemptCounter struct {
	mu     sync.Mutex
	counts map[[sha256.Size]byte]int
}

// next counts an arrival, and returns its number. An event with no id is known by its body.
func (c *attemptCounter) next(deliveryID string, body []byte) int {
	const remembered = 100_000
	if deliveryID != "" {
		body = []byte(deliveryID)
	}
	key := sha256.Sum256(body)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.counts == nil || len(c.counts) >= remembered {
		c.counts = map[[sha256.Size]byte]int{}
	}
	c.counts[key]++
	return c.counts[key]
}
