package store

import (
	"bytes"
	"database/sql/driver"

	"modernc.org/sqlite"
)

// SQLite's own LIKE and lower() stop at a NUL, and a body can have any bytes.
func init() {
	sqlite.MustRegisterDeterministicScalarFunction("has_text", 3, func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
		needle, _ := args[0].([]byte)
		for _, arg := range args[1:] {
			if haystack, _ := arg.([]byte); bytes.Contains(foldCase(haystack), needle) {
				return true, nil
			}
		}
		return false, nil
	})
}

// foldCase lowers ASCII letters in place.
func foldCase(b []byte) []byte {
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] = c | 0x20
		}
	}
	return b
}
