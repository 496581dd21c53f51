package inspector

import (
	"errors"
	"fmt"

	"countersign/backend/store"
)

// Code is the kind of an error, for a caller that must choose a status.
type Code int

// The codes.
const (
	Internal Code = iota
	Invalid
	NotFound
	Conflict
	Unavailable
)

type codedError struct {
	code Code
	error
}

func (e codedError) Unwrap() error { return e.error }

func fail(code Code, format string, args ...any) error {
	return codedError{code, fmt.Errorf(format, args...)}
}

// invalid marks an error as the caller's fault. It passes nil through.
func invalid(err error) error {
	if err == nil {
		return nil
	}
	return codedError{Invalid, err}
}

// CodeOf returns the kind of an error from this package.
func CodeOf(err error) Code {
	if coded, ok := errors.AsType[codedError](err); ok {
		return coded.code
	} else if errors.Is(err, store.ErrNotFound) {
		return NotFound
	}
	return Internal
}
