package canon

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

func rubyFloats() floats {
	return floats{low: -4, high: 15, whole: ".0", mantissa: ".0", e: "e", plus: "+", padded: true, infinity: "Infinity"}
}

func rubyStyle() Style { return compact(newQuoting(lowerHex, "", never).text, rubyFloats().orInteger) }

func railsStyle() Style {
	return compact(newQuoting(lowerHex, "<>&", isLineSeparator).text, rubyFloats().orInteger)
}

func rubyJSON(r *recipes, d *document) {
	r.language = "Ruby"
	r.add(common, "body.to_json", d.in(rubyStyle()))
	r.add(common, "body.to_json in Rails", d.in(railsStyle()))
	pretty := rubyStyle().indented("  ")
	r.add(rare, "JSON.pretty_generate(body)", d.in(pretty))
	if d.emptyBrackets {
		pretty.openArrays = "\n\n"
		r.add(rare, "JSON.pretty_generate(body) before json 2.8", d.in(pretty))
		pretty.openObjects = "\n"
		r.add(rare, "JSON.pretty_generate(body) before json 2.6", d.in(pretty))
	}
}

func rubyText(r *recipes, b parsed) {
	r.language = "Ruby"
	inspect := func(isCommon bool, call, colon string, name func(out, escaped []byte) []byte) {
		style := Style{Comma: ", ", Colon: colon, Text: rubyInspect, Number: rubyFloats().orInteger, name: name}
		style.words = map[string]string{"null": "nil"}
		r.add(isCommon, call, func() []byte { return style.written(b.object((*form).lastValues)) })
	}
	inspect(common, "body.to_s", "=>", nil)
	inspect(common, "body.to_s since Ruby 3.4", " => ", nil)
	inspect(rare, "body.deep_symbolize_keys.to_s", "=>", func(out, escaped []byte) []byte { return rubySymbol(append(out, ':'), escaped) })
	inspect(rare, "body.deep_symbolize_keys.to_s since Ruby 3.4", ": ", rubySymbol)
}

// rubySymbol leaves an identifier bare and quotes any other name.
func rubySymbol(out, escaped []byte) []byte {
	name := unescape(escaped)
	stem := bytes.TrimSuffix(name, []byte("?"))
	if len(stem) == 0 || isDigit(stem[0]) || bytes.ContainsFunc(stem, func(c rune) bool {
		if c >= utf8.RuneSelf {
			return !isRubyPrintable(c)
		}
		return !isLetter(byte(c)) && !isDigit(byte(c)) && c != '_'
	}) {
		return rubyInspect(out, escaped)
	}
	return append(out, name...)
}

func isRubyPrintable(c rune) bool {
	return unicode.IsGraphic(c) || unicode.In(c, unicode.Cf, unicode.Co)
}

func rubyInspect(out, escaped []byte) []byte {
	out = append(out, '"')
	for text := unescape(escaped); len(text) > 0; {
		c, size := utf8.DecodeRune(text)
		text = text[size:]
		switch short := strings.IndexRune("\"\\\n\r\t\f\v\b\a\x1b", c); {
		case short >= 0:
			out = append(out, '\\', `"\nrtfvbae`[short])
		case c == '#' && len(text) > 0 && strings.IndexByte("{$@", text[0]) >= 0:
			out = append(out, `\#`...)
		case isRubyPrintable(c):
			out = utf8.AppendRune(out, c)
		case c == 0x7f:
			out = append(out, `\x7F`...)
		case c > 0xffff:
			out = fmt.Appendf(out, `\u{%X}`, c)
		default:
			out = appendEscape(out, c, upperHex)
		}
	}
	return append(out, '"')
}

func rubyForm(r *recipes, f *form) {
	r.language = "Ruby"
	standard := formEncoding{"*-._", "+", upperHex}
	r.add(rare, "URI.encode_www_form(pairs)", func() []byte { return standard.encode(f.text) })
	r.add(rare, "URI.encode_www_form(params)", func() []byte { return standard.encode(f.text.lasts()) })
	r.add(common, "params.to_query", func() []byte { return railsQuery(f.pairs) })
	r.add(rare, "params.to_json in Rails", func() []byte { return railsStyle().written(f.lastValues()) })
}

// railsQuery sorts fields as they are written. A name that ends in [] keeps all its values, in order.
func railsQuery(pairs fields) []byte {
	var written [][]byte
	for _, group := range pairs.groups() {
		if !strings.HasSuffix(group[0].Name, "[]") {
			group = group[len(group)-1:]
		}
		written = append(written, formEncoding{"-_.~", "+", upperHex}.encode(group))
	}
	slices.SortFunc(written, bytes.Compare)
	return bytes.Join(written, []byte("&"))
}
