package apptest

import (
	"bufio"
	"io"
	"net"
	"slices"
	"sync"
	"testing"

	"countersign/backend/message"

	"github.com/stretchr/testify/require"
)

// Receiver stands in for the user's app, and keeps the exact bytes that reach it.
type Receiver struct {
	URL string

	mu   sync.Mutex
	seen []*message.Request
}

// OK is an answer for Receive.
const OK = "HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nthanks"

// Receive starts a Receiver that gives these raw answers in turn, and then the last one again.
func Receive(t testing.TB, answers ...string) *Receiver {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	r := &Receiver{URL: "http://" + listener.Addr().String()}
	go func() {
		for n := 0; ; n++ {
			socket, err := listener.Accept()
			if err != nil {
				return
			}
			r.read(socket)
			_, _ = io.WriteString(socket, answers[min(n, len(answers)-1)])
			_ = socket.Close()
		}
	}()
	return r
}

func (r *Receiver) read(socket net.Conn) {
	in := bufio.NewReader(socket)
	head, _ := message.ReadHead(in)
	request, _ := message.ParseHead(head)
	if length, _ := request.Headers.BodyLength(); length > 0 {
		request.Body, _ = message.ReadBody(in, length)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.seen = append(r.seen, request)
}

// Seen returns the requests that have arrived.
func (r *Receiver) Seen() []*message.Request {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.seen)
}

// DeadURL returns a loopback URL that nothing listens on.
func DeadURL(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	return "http://" + listener.Addr().String()
}
