package message

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// Header is one header line. Value has no space around it.
type Header struct {
	Name  string
	Value string

	// line is how a sender wrote it, so that odd spacing survives a resend.
	line string
}

// ParseHeader reads "Name: value" as a user types it, and refuses what would break a request's head.
func ParseHeader(line string) (Header, error) {
	name, value, ok := strings.Cut(line, ":")
	if !ok {
		return Header{}, fmt.Errorf("%q is not a header such as 'Content-Type: application/json'", clip(line))
	}
	h := Header{Name: name, Value: strings.Trim(value, " \t")}
	return h, h.Check()
}

// Check reports whether the header can be written as a single line.
func (h Header) Check() error {
	if !isToken(h.Name) {
		return fmt.Errorf("%q cannot be a header's name", clip(h.Name))
	}
	if strings.ContainsAny(h.Value, "\r\n\x00") {
		return fmt.Errorf("the value of %s has a line break or a NUL in it", h.Name)
	}
	return nil
}

// Is reports whether the header has this name, in any letter case.
func (h Header) Is(name string) bool {
	return len(h.Name) == len(name) && strings.EqualFold(h.Name, name)
}

// Headers is a message's headers in order. Names are looked up in any letter case.
type Headers []Header

// Values returns the value of each header with this name.
func (hs Headers) Values(name string) []string {
	var values []string
	for _, h := range hs {
		if h.Is(name) {
			values = append(values, h.Value)
		}
	}
	return values
}

// Get returns a header's value. Repeats are joined with commas, as most servers hand them to a handler.
func (hs Headers) Get(name string) string { return strings.Join(hs.Values(name), ", ") }

// Has reports whether a header is present, even empty.
func (hs Headers) Has(name string) bool { return hs.index(name) >= 0 }

// List returns the comma-separated items of a header.
func (hs Headers) List(name string) []string {
	var items []string
	for item := range strings.SplitSeq(hs.Get(name), ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// Lists reports whether item is among a header's comma-separated items, in any letter case.
func (hs Headers) Lists(name, item string) bool {
	return slices.ContainsFunc(hs.List(name), func(s string) bool { return strings.EqualFold(s, item) })
}

// MediaType returns Content-Type in lower case without its parameters.
func (hs Headers) MediaType() string {
	mediaType, _, _ := strings.Cut(hs.Get("Content-Type"), ";")
	return strings.ToLower(strings.TrimSpace(mediaType))
}

// Set gives a header one value. An existing header keeps its place and the case of its name.
func (hs *Headers) Set(name, value string) {
	i := hs.index(name)
	if i < 0 {
		*hs = append(*hs, Header{Name: name, Value: value})
		return
	}
	h := (*hs)[i]
	if h.Value != value {
		h = Header{Name: h.Name, Value: value}
	}
	hs.Delete(name)
	*hs = slices.Insert(*hs, i, h)
}

// Delete removes every header with one of these names.
func (hs *Headers) Delete(names ...string) {
	*hs = slices.DeleteFunc(*hs, func(h Header) bool { return slices.ContainsFunc(names, h.Is) })
}

func (hs Headers) index(name string) int {
	return slices.IndexFunc(hs, func(h Header) bool { return h.Is(name) })
}

func (hs Headers) write(b *bytes.Buffer) {
	for _, h := range hs {
		if h.line != "" {
			b.WriteString(h.line)
		} else {
			b.WriteString(h.Name + ": " + h.Value)
		}
		b.WriteString("\r\n")
	}
	b.WriteString("\r\n")
}

// isToken reports whether s can be a method or a header's name.
func isToken(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(c rune) bool {
		return c <= ' ' || c >= 0x7f || strings.ContainsRune(`"(),/:;<=>?@[\]{}`, c)
	})
}

// clip shortens a stranger's text for an error message.
func clip(s string) string {
	const most = 60
	if len(s) > most {
		return strings.ToValidUTF8(s[:most], "") + "…"
	}
	return s
}
