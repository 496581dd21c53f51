// Package deliver sends requests as exact bytes, and says in plain words why one did not get through.
package deliver

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"countersign/backend/message"
)

// Outcome is what came of sending a request.
type Outcome struct {
	Took time.Duration
	// Response is nil when there was no whole answer. Err then says why.
	Response *message.Response
	// Head is the exact bytes of the answer's status line and headers.
	Head []byte
	Err  error
}

// Status returns the answer's status, or 0.
func (o Outcome) Status() int {
	if o.Response == nil {
		return 0
	}
	return o.Response.Status
}

// Readdress returns a copy of a request that is fit to send to address. Only the target, Host and the framing change.
func Readdress(request *message.Request, address string) (*message.Request, error) {
	origin, target, err := message.ParseURL(address)
	if err != nil {
		return nil, err
	}
	r := request.Clone()
	r.Target, r.Proto = target, "HTTP/1.1"
	if !r.Headers.Has("Host") {
		r.Headers = append(message.Headers{{Name: "Host"}}, r.Headers...)
	}
	r.Headers.Set("Host", origin.Host)
	r.Headers.Delete("Expect")
	r.Frame()
	if user := origin.User; user != nil {
		basic := http.Request{Header: http.Header{}}
		password, _ := user.Password()
		basic.SetBasicAuth(user.Username(), password)
		r.Headers.Set("Authorization", basic.Header.Get("Authorization"))
	}
	return r, nil
}

// Send writes a request to the host in address, on a connection of its own, and reads one answer.
// It uses no proxy and follows no redirect.
func Send(ctx context.Context, address string, request *message.Request, timeout time.Duration) Outcome {
	origin, _, err := message.ParseURL(address)
	if err != nil {
		return Outcome{Err: err}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, &TimeoutError{origin.Host, timeout})
	defer cancel()
	start := time.Now()
	response, head, err := exchange(ctx, origin, request)
	outcome := Outcome{Took: time.Since(start), Response: response, Head: head}
	if err != nil {
		outcome.Response, outcome.Err = nil, explain(ctx, origin, err)
	}
	return outcome
}

func exchange(ctx context.Context, origin *url.URL, request *message.Request) (*message.Response, []byte, error) {
	socket, err := dial(ctx, origin)
	if err != nil {
		return nil, nil, err
	}
	defer socket.Close()
	defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
	// An app may answer without reading the whole body, so a failed write says nothing until the read has failed too.
	go func() { _, _ = (&net.Buffers{request.Head(), request.Body}).WriteTo(socket) }()
	return readResponse(bufio.NewReader(socket), request.Method)
}

func dial(ctx context.Context, origin *url.URL) (net.Conn, error) {
	address := net.JoinHostPort(origin.Hostname(), port(origin))
	if origin.Scheme == "https" {
		return (&tls.Dialer{}).DialContext(ctx, "tcp", address)
	}
	return (&net.Dialer{}).DialContext(ctx, "tcp", address)
}

func port(origin *url.URL) string {
	switch {
	case origin.Port() != "":
		return origin.Port()
	case origin.Scheme == "https":
		return "443"
	}
	return "80"
}

var errNotHTTP = errors.New("not HTTP")

func readResponse(in *bufio.Reader, method string) (*message.Response, []byte, error) {
	for {
		head, readErr := message.ReadHead(in)
		response, err := message.ParseResponseHead(head)
		switch {
		case err != nil && response == nil && len(head) > 0:
			return nil, nil, fmt.Errorf("%w: %w", errNotHTTP, err)
		case readErr != nil || err != nil:
			return nil, head, errors.Join(readErr, err)
		case response.Status < 200 && response.Status != http.StatusSwitchingProtocols:
			continue
		case method == http.MethodHead || !response.AllowsBody():
			return response, head, nil
		}
		length, err := response.Headers.BodyLength()
		if err == nil {
			response.Body, err = message.ReadBody(in, length)
		}
		return response, head, err
	}
}
