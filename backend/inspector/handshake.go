package inspector

import (
	"errors"
	"fmt"

	"countersign/backend/message"
	"countersign/backend/store"
)

// learnKey keeps the key that a handshake hands over, if its endpoint has none. Anyone can send a handshake,
// so a key that is held, or that the keychain is only withholding, is never replaced.
func (i *Inspector) learnKey(request *message.Request) {
	c := i.config.Load()
	e := c.route(request.Path())
	if e == nil || !e.hasNoSecret() {
		return
	}
	s := c.catalogue.Find(e.Scheme)
	if s == nil {
		return
	}
	if key, offered := s.OfferedKey(request); offered {
		// If the key cannot be kept, the handshake is refused, and the request says so.
		_, _ = i.editEndpoint(e.Name, func(_ *config, latest *endpoint) error {
			if !latest.hasNoSecret() || latest.Scheme != s.ID {
				return errors.New("another handshake came first")
			}
			return latest.changeSecrets(EndpointChange{Secrets: &[]string{key}})
		})
	}
}

func (e *endpoint) hasNoSecret() bool { return len(e.held.Secrets) == 0 && e.unavailable == nil }

// handshakeNote says what became of a request that is a handshake.
func (t trial) handshakeNote(record *store.Record) string {
	switch {
	case t.handshake == nil:
		return ""
	case record.Handshake && record.Reply == 0:
		return fmt.Sprintf("This is %s's handshake. It was forwarded, for your app to answer.", t.scheme.Name)
	case !record.Handshake:
		return fmt.Sprintf("This is %s's handshake, and Countersign did not answer it as one. Have %[1]s send it again.", t.scheme.Name)
	case record.Reply == t.handshake.Status:
		return fmt.Sprintf("This is %s's handshake. It was given the answer that %[1]s requires.", t.scheme.Name)
	case t.handshake.Refusal != nil:
		return fmt.Sprintf("This is %s's handshake. It was refused with %d: %v.", t.scheme.Name, record.Reply, t.handshake.Refusal)
	}
	return fmt.Sprintf("This is %s's handshake. It was refused with %d, and would be answered now. Have %[1]s send it again.", t.scheme.Name, record.Reply)
}
