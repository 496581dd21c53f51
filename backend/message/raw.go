package message

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"
)

// Saved is a request read from a file or the clipboard.
type Saved struct {
	*Request

	// At is when it was sent, if the format records that.
	At time.Time
	// Doubt is set when the body may not be the bytes that were sent, and says why.
	Doubt string
}

// ParseRaw reads a raw HTTP request as an editor may have left it.
func ParseRaw(data []byte) (Saved, error) {
	data, err := DecodeFile(data)
	if err != nil {
		return Saved{}, err
	}
	r := bufio.NewReader(bytes.NewReader(data))
	head, err := ReadHead(r)
	if err != nil && !errors.Is(err, io.EOF) {
		return Saved{}, err
	}
	if len(bytes.TrimSpace(head)) == 0 {
		return Saved{}, errors.New("it is empty")
	}
	request, err := ParseHead(head)
	if err != nil {
		return Saved{}, err
	}
	rest, _ := io.ReadAll(r)
	return withSavedBody(request, rest)
}

// withSavedBody finds the body in what follows a saved request's head.
func withSavedBody(request *Request, rest []byte) (Saved, error) {
	length, err := request.Headers.BodyLength()
	if err != nil {
		return Saved{}, err
	}
	saved := Saved{Request: request}
	request.Body = rest
	switch size := int64(len(rest)); {
	case length == Chunked:
		// Most tools save the body with its framing removed, and leave the header.
		if body, err := ReadBody(bufio.NewReader(bytes.NewReader(rest)), Chunked); err == nil || errors.Is(err, io.EOF) {
			request.Body = body
		}
	case length == Unstated:
	case length <= size && len(bytes.Trim(rest[length:], "\r\n")) == 0:
		request.Body = rest[:length]
	default:
		saved.Doubt = fmt.Sprintf("Content-Length says %d bytes and the saved body has %d, so saving or copying changed it.", length, size)
	}
	if len(request.Body) > MaxBody {
		return Saved{}, ErrBodyTooLarge
	}
	return saved, nil
}
