package deliver

import (
	"strings"

	"countersign/backend/message"
)

// Extend appends to a base URL the rest of a request's path, and its query, as they came.
func Extend(base, rest, query string) string {
	base, _, _ = strings.Cut(base, "#")
	address, baseQuery, _ := strings.Cut(base, "?")
	if rest != "" {
		address = strings.TrimSuffix(address, "/") + rest
	}
	if joined := strings.Trim(baseQuery+"&"+query, "&"); baseQuery != "" {
		return address + "?" + joined
	} else if query != "" {
		return address + "?" + query
	}
	return address
}

// IsBare reports whether a URL ends at its host or port.
func IsBare(address string) bool {
	_, target := message.SplitURL(address)
	return target == ""
}
