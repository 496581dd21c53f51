package inspector

import (
	"context"

	"countersign/backend/message"
)

// GoPublic returns a public URL for the capture port: a running agent's, or else that of a tunnel that it opens.
func (i *Inspector) GoPublic(context.Context) (url string, err error) {
	return "", fail(Unavailable, "no tunnel can be opened")
}

// answerCheck answers a request that an awaited Check sent. For any other it returns nil.
func (i *Inspector) answerCheck(*message.Request) *message.Response { return nil }
