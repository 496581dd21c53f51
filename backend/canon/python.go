package canon

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"unicode/utf16"
)

// PythonCompact returns the style of json.dumps(value, separators=(",", ":")).
func PythonCompact() Style {
	return Style{Comma: ",", Colon: ":", Text: pythonText, Number: pythonNumber}
}

func pythonText(out, escaped []byte) []byte {
	out = append(out, '"')
	for len(escaped) > 0 {
		c, size := nextRune(escaped)
		escaped = escaped[size:]
		switch i := bytes.IndexRune([]byte("\"\\\b\f\n\r\t"), c); {
		case i >= 0:
			out = append(out, '\\', `"\bfnrt`[i])
		case ' ' <= c && c <= '~':
			out = append(out, byte(c))
		case c > 0xffff:
			high, low := utf16.EncodeRune(c)
			out = fmt.Appendf(out, `\u%04x\u%04x`, high, low)
		default:
			out = fmt.Appendf(out, `\u%04x`, c)
		}
	}
	return append(out, '"')
}

func pythonNumber(out, literal []byte) []byte {
	if string(literal) == "-0" {
		return append(out, '0')
	}
	if !bytes.ContainsAny(literal, ".eE") {
		return append(out, literal...)
	}
	f, _ := strconv.ParseFloat(string(literal), 64)
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return append(out, "Infinity"...)
	case math.IsInf(f, -1):
		return append(out, "-Infinity"...)
	case f != 0 && (size < 1e-4 || size >= 1e16):
		return strconv.AppendFloat(out, f, 'e', -1, 64)
	case f == math.Trunc(f):
		return append(strconv.AppendFloat(out, f, 'f', -1, 64), ".0"...)
	}
	return strconv.AppendFloat(out, f, 'f', -1, 64)
}
