package diagnose

import (
	"bytes"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"countersign/backend/message"
)

func bodyCharset() *kind {
	latin1, windows := singleByte(charmap.ISO8859_1), singleByte(charmap.Windows1252)
	constant := func(text string) func(rune) string { return func(rune) string { return text } }
	question, perUnit := constant("?"), func(c rune) string { return "??"[:utf16.RuneLen(c)] }
	return &kind{
		cause: "body-charset", title: "text in the wrong character set", effect: changesText, pinpoint: true,
		appFix:    "Do not turn the body into a string. " + hashRawBytes + " If you must, name UTF-8 both ways, since the default may be another.",
		senderFix: "The text changed its encoding between the signing and here. Have the sender encode it once, as UTF-8, and sign and send those bytes.",
		mistakes: eachEdit(
			lazyEdit{"over the body read as Latin-1, which garbles each non-ASCII character", common, latin1.misread(nil)},
			lazyEdit{"over the body read as Windows-1252, which garbles each non-ASCII character", common, windows.misread(nil)},
			lazyEdit{"over the body as ASCII, with ? for each other character", common, asciiOnly.write(question)},
			lazyEdit{"over the body as ASCII, with ? for each other UTF-16 unit", rare, asciiOnly.write(perUnit)},
			lazyEdit{"over the body as ASCII, with every other character dropped", rare, asciiOnly.write(constant(""))},
			lazyEdit{"over the body read as ASCII, with ? for each other byte", rare, asciiOnly.misread(question)},
			lazyEdit{"over the body read as ASCII, with U+FFFD for each other byte", rare, asciiOnly.misread(constant("\ufffd"))},
			lazyEdit{"over the body read as ASCII, with each byte's top bit dropped", rare, asciiOnly.misread(func(b rune) string { return string(b & 0x7f) })},
			lazyEdit{"over the body read as Windows-1252, with U+FFFD for its unassigned bytes", rare, windows.misread(constant("\ufffd"))},
			lazyEdit{"over the body read as code page 437", rare, singleByte(charmap.CodePage437).misread(nil)},
			lazyEdit{"over the body read as Mac Roman", rare, singleByte(charmap.Macintosh).misread(nil)},
			lazyEdit{"over the body read as Latin-1 twice over", rare, func(b []byte) []byte { return latin1.misread(nil)(latin1.misread(nil)(b)) }},
			lazyEdit{"over the body's text written as Latin-1", common, latin1.write(question)},
			lazyEdit{"over the body's text written as Latin-1, with ? for each other UTF-16 unit", rare, latin1.write(perUnit)},
			lazyEdit{"over the body's text written as Latin-1, with every other character dropped", rare, latin1.write(constant(""))},
			lazyEdit{"over the low byte of each character, as Node's `latin1`, `binary` and `ascii` write them", rare, asciiOnly.write(lowBytes)},
			lazyEdit{"over the body's text written as Windows-1252", rare, windows.write(question)},
			lazyEdit{"over the body's text written as Windows-1252, with ? for each other UTF-16 unit", rare, windows.write(perUnit)},
			lazyEdit{"over the body read as UTF-8, with U+FFFD for the bytes that are not", common, replaceInvalid},
			lazyEdit{"over the body read as UTF-8, without the bytes that are not", rare, func(b []byte) []byte { return bytes.ToValidUTF8(b, nil) }},
			lazyEdit{"over the body's text written as UTF-16", rare, writeUTF16("", 0)},
			lazyEdit{"over the body's text written as UTF-16 with a byte-order mark", rare, writeUTF16(byteOrderMark, 0)},
			lazyEdit{"over the body's text written as big-endian UTF-16", rare, writeUTF16("", 1)},
			lazyEdit{"over the body's text written as big-endian UTF-16 with a byte-order mark", rare, writeUTF16(byteOrderMark, 1)},
			lazyEdit{"over the body's text as UTF-8, and it arrived as UTF-16", rare, readUTF16},
			lazyEdit{"over the body's text with its accents composed (NFC)", rare, norm.NFC.Bytes},
			lazyEdit{"over the body's text with its accents decomposed (NFD)", rare, norm.NFD.Bytes},
		),
	}
}

// codePage is the characters of bytes 0x80 to 0xff. An unassigned one is U+FFFD.
type codePage []rune

var asciiOnly = codePage(slices.Repeat([]rune{utf8.RuneError}, 128))

func singleByte(m *charmap.Charmap) codePage {
	page := make(codePage, 128)
	for i := range page {
		page[i] = m.DecodeByte(byte(0x80 + i))
	}
	return page
}

// misread decodes bytes in the code page and writes them as UTF-8. With no fallback, an unassigned byte is its own
// code point, as on Windows.
func (p codePage) misread(fallback func(rune) string) func([]byte) []byte {
	return func(text []byte) []byte {
		if isASCII(text) {
			return nil
		}
		out := make([]byte, 0, len(text)+len(text)/4)
		for _, b := range text {
			switch {
			case b < utf8.RuneSelf:
				out = append(out, b)
			case p[b-0x80] != utf8.RuneError:
				out = utf8.AppendRune(out, p[b-0x80])
			case fallback == nil:
				out = utf8.AppendRune(out, rune(b))
			default:
				out = append(out, fallback(rune(b))...)
			}
		}
		return out
	}
}

// write encodes UTF-8 text in the code page. It also undoes misread, for text that was garbled on the way.
func (p codePage) write(fallback func(rune) string) func([]byte) []byte {
	return func(text []byte) []byte {
		if isASCII(text) {
			return nil
		}
		out := make([]byte, 0, len(text))
		for _, c := range string(text) {
			if c < utf8.RuneSelf {
				out = append(out, byte(c))
			} else if b, ok := p.byteOf(c); ok {
				out = append(out, b)
			} else {
				out = append(out, fallback(c)...)
			}
		}
		return out
	}
}

func (p codePage) byteOf(c rune) (byte, bool) {
	if i := slices.Index(p, c); i >= 0 && c != utf8.RuneError {
		return byte(0x80 + i), true
	}
	isUnassignedControl := c < 0xa0 && p[c-0x80] == utf8.RuneError && p[0] != utf8.RuneError
	return byte(c), isUnassignedControl
}

func lowBytes(c rune) string {
	var low []byte
	for _, unit := range utf16.AppendRune(nil, c) {
		low = append(low, byte(unit))
	}
	return string(low)
}

func replaceInvalid(text []byte) []byte {
	if utf8.Valid(text) {
		return nil
	}
	return []byte(string([]rune(string(text))))
}

// writeUTF16 puts each unit's low byte at the given offset.
func writeUTF16(mark string, low int) func([]byte) []byte {
	return func(text []byte) []byte {
		out := make([]byte, 0, 2*len(text)+2)
		var units [2]uint16
		for _, c := range mark + string(text) {
			for _, unit := range utf16.AppendRune(units[:0], c) {
				var pair [2]byte
				pair[low], pair[1-low] = byte(unit), byte(unit>>8)
				out = append(out, pair[0], pair[1])
			}
		}
		return out
	}
}

func readUTF16(text []byte) []byte {
	decoded, err := message.DecodeFile(text)
	if err != nil || bytes.HasPrefix(text, []byte(byteOrderMark)) {
		return nil
	}
	return decoded
}

func isASCII(text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return b >= utf8.RuneSelf })
}
