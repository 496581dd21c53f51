package canon

import (
	"encoding/hex"
	"strings"
)

// Pair is one decoded field of a form or a query.
type Pair struct{ Name, Value string }

// MaxPairs bounds how many fields of a stranger's form are told apart. The last one holds all the rest.
const MaxPairs = 100_000

// ParseForm decodes application/x-www-form-urlencoded text, keeping order and repeats.
// Like a browser, it leaves a bad escape as it is.
func ParseForm(text string) []Pair {
	var pairs []Pair
	for _, field := range strings.SplitN(text, "&", MaxPairs) {
		if field != "" {
			name, value, _ := strings.Cut(field, "=")
			pairs = append(pairs, Pair{formUnescape(name), formUnescape(value)})
		}
	}
	return pairs
}

func formUnescape(s string) string {
	return PercentDecode(strings.ReplaceAll(s, "+", " "), func(byte) bool { return true })
}

// PercentDecode decodes the %XX escapes of the bytes that want accepts.
func PercentDecode(s string, want func(byte) bool) string {
	if !strings.Contains(s, "%") {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '%' && i+2 < len(s) {
			var b [1]byte
			if _, err := hex.Decode(b[:], []byte(s[i+1:i+3])); err == nil && want(b[0]) {
				out = append(out, b[0])
				i += 2
				continue
			}
		}
		out = append(out, s[i])
	}
	return string(out)
}

// PercentEncode escapes every byte but ASCII letters, digits and those in keep. A space is written as space.
func PercentEncode(s, keep, space string) string {
	const digits = "0123456789ABCDEF"
	out := make([]byte, 0, len(s))
	for _, c := range []byte(s) {
		switch {
		case 'a' <= c|0x20 && c|0x20 <= 'z', '0' <= c && c <= '9', strings.IndexByte(keep, c) >= 0:
			out = append(out, c)
		case c == ' ':
			out = append(out, space...)
		default:
			out = append(out, '%', digits[c>>4], digits[c&15])
		}
	}
	return string(out)
}
