package deliver

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"countersign/backend/canon"
	"countersign/backend/message"
)

// DropHopByHop removes the headers that belong to one connection, and those that Connection names.
func DropHopByHop(headers *message.Headers) {
	named := slices.DeleteFunc(headers.List("Connection"), func(name string) bool {
		// A stranger must not be able to strip the framing or the address from what is sent on.
		return strings.EqualFold(name, "Content-Length") || strings.EqualFold(name, "Host")
	})
	headers.Delete(append(named, "Connection", "Keep-Alive", "Proxy-Connection", "Proxy-Authenticate", "Proxy-Authorization", "TE", "Trailer", "Upgrade")...)
}

// Climbs reports whether a path has a dot segment in any spelling that some server would resolve.
func Climbs(path string) bool {
	for decoded := ""; ; path = decoded {
		isDots := func(segment string) bool { return segment == "." || segment == ".." }
		if slices.ContainsFunc(strings.FieldsFunc(path, func(c rune) bool { return c <= ' ' || strings.ContainsRune(`/\;?#`, c) }), isDots) {
			return true
		}
		// Nothing honest is encoded many times over, and each pass costs the path's length.
		if decoded = canon.PercentDecode(path, func(byte) bool { return true }); decoded == path {
			return false
		} else if strings.Contains(decoded, "%252525") {
			return true
		}
	}
}

// SameListener reports whether two URLs plainly reach the same port of the same machine.
func SameListener(a, b string) bool {
	first, _, errA := message.ParseURL(a)
	second, _, errB := message.ParseURL(b)
	return errA == nil && errB == nil && port(first) == port(second) &&
		(strings.EqualFold(first.Hostname(), second.Hostname()) || isThisMachine(first) && isThisMachine(second))
}

// IsLocal reports whether a URL can reach only this machine, going by its name alone.
func IsLocal(address string) bool {
	origin, _, err := message.ParseURL(address)
	if err != nil {
		return false
	}
	ip, _ := netip.ParseAddr(origin.Hostname())
	return isThisMachine(origin) || ip.IsLoopback()
}

func isThisMachine(origin *url.URL) bool {
	host := strings.ToLower(origin.Hostname())
	return host == "localhost" || host == "127.0.0.1" || host == "0.0.0.0" || host == "::1" || host == "::"
}
