package canon

import (
	"bytes"
	"slices"
)

// Style is one way of writing JSON. The zero value of each function leaves that part as it was written.
type Style struct {
	// Comma and Colon are written between members and after names.
	Comma, Colon string
	// Indent, when set, puts each member on its own line.
	Indent string
	// KeepRepeats keeps every member of a repeated name. Otherwise the last value takes the first one's place.
	KeepRepeats bool
	// Order sorts an object's members by name.
	Order func(a, b []byte) int
	// Text appends a string, given what stood between its quotes.
	Text func(out, escaped []byte) []byte
	// Number appends a number, given how it was written.
	Number func(out, literal []byte) []byte
}

// Pretty returns the style for reading: indented, with every name, string and number left as it was written.
func Pretty() Style { return Style{Comma: ",", Colon: ": ", Indent: "  ", KeepRepeats: true} }

// Rewrite parses data as JSON and writes it again in this style. Its error is a *SyntaxError.
func (style Style) Rewrite(data []byte) ([]byte, error) {
	w := writer{
		scanner: newScanner(data),
		Style:   style,
		out:     make([]byte, 0, len(data)+len(data)/8),
		// Escapes grow text six times at most. Only indenting deep nesting can pass this.
		limit: 6*len(data) + 8<<20,
	}
	w.value()
	if err := w.finish(); err != nil {
		return nil, err
	}
	return w.out, nil
}

type writer struct {
	scanner
	Style
	out     []byte
	limit   int
	members []member // of every object now open, outermost first
}

// member is a name and where "name: value" stands in the output.
type member struct {
	name       []byte
	start, end int32
}

func (w *writer) value() {
	switch w.peek() {
	case '{':
		w.object()
	case '[':
		w.array()
	case '"':
		w.quoted(w.text())
	default:
		atom := w.atom()
		if isWord := w.err != nil || atom[0] >= 'a'; isWord || w.Number == nil {
			w.out = append(w.out, atom...)
		} else {
			w.out = w.Number(w.out, atom)
		}
	}
}

func (w *writer) quoted(escaped []byte) {
	if w.Text != nil {
		w.out = w.Text(w.out, escaped)
		return
	}
	w.out = append(append(append(w.out, '"'), escaped...), '"')
}

func (w *writer) array() {
	w.out = append(w.out, '[')
	count := 0
	for more := w.open(']'); more; more = w.next(']') {
		w.separate(count, w.depth)
		w.value()
		count++
	}
	w.end(count, ']')
}

func (w *writer) object() {
	w.out = append(w.out, '{')
	start, outer, count := len(w.out), len(w.members), 0
	for more := w.open('}'); more; more = w.next('}') {
		w.separate(count, w.depth)
		name, from := w.key(), len(w.out)
		w.quoted(name)
		w.out = append(w.out, w.Colon...)
		w.value()
		if !w.KeepRepeats {
			w.members = append(w.members, member{unescape(name), int32(from), int32(len(w.out))})
		}
		count++
	}
	if members := w.members[outer:]; len(members) > 1 && w.err == nil {
		w.arrange(start, members)
	}
	w.members = w.members[:outer]
	w.end(count, '}')
}

// arrange rewrites the object that begins at start if it has repeated names or is to be sorted.
func (w *writer) arrange(start int, members []member) {
	count := len(members)
	members = dropRepeats(members)
	if w.Order != nil {
		slices.SortStableFunc(members, func(a, b member) int { return w.Order(a.name, b.name) })
	}
	if len(members) == count && slices.IsSortedFunc(members, func(a, b member) int { return int(a.start - b.start) }) {
		return
	}
	written := bytes.Clone(w.out[start:])
	w.out = w.out[:start]
	for i, m := range members {
		w.separate(i, w.depth+1)
		w.out = append(w.out, written[int(m.start)-start:int(m.end)-start]...)
	}
}

// dropRepeats moves the last value of each name to that name's first place.
func dropRepeats(members []member) []member {
	byName := make([]int32, len(members))
	for i := range byName {
		byName[i] = int32(i)
	}
	slices.SortFunc(byName, func(a, b int32) int {
		if order := bytes.Compare(members[a].name, members[b].name); order != 0 {
			return order
		}
		return int(a - b)
	})
	first := &members[byName[0]]
	for _, i := range byName[1:] {
		if m := &members[i]; bytes.Equal(m.name, first.name) {
			*first, m.end = *m, 0
		} else {
			first = m
		}
	}
	return slices.DeleteFunc(members, func(m member) bool { return m.end == 0 })
}

func (w *writer) separate(index, depth int) {
	if index > 0 {
		w.out = append(w.out, w.Comma...)
	}
	w.newline(depth)
}

func (w *writer) end(count int, closer byte) {
	if count > 0 {
		w.newline(w.depth)
	}
	w.out = append(w.out, closer)
}

func (w *writer) newline(depth int) {
	if w.Indent == "" || w.err != nil {
		return
	}
	if len(w.out) > w.limit {
		w.fail("it grows too large to indent")
		return
	}
	w.out = append(w.out, '\n')
	for range depth {
		w.out = append(w.out, w.Indent...)
	}
}
