package canon

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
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

	name                    func(out, escaped []byte) []byte // stands in for Text on names
	words                   map[string]string                // replaces true, false and null
	object, array           *brackets                        // nil for JSON's
	lineEnd                 string                           // empty for LF
	inlineArrays            bool                             // arrays are [ 1, 2 ] and add no indentation
	dropNulls               bool                             // members whose value is null are left out
	hashed                  bool                             // members come in the order of Java's HashMap
	lists                   bool                             // an object whose names count up from 0 becomes an array
	openObjects, openArrays string                           // written inside an empty one; a final LF is indented
}

type brackets struct{ opener, closer string }

func (style Style) indented(indent string) Style {
	style.Indent, style.Colon = indent, ": "
	return style
}

func (style Style) ordered(order func(a, b []byte) int) Style {
	style.Order = order
	return style
}

func compact(text, number func(out, written []byte) []byte) Style {
	return Style{Comma: ",", Colon: ":", Text: text, Number: number}
}

// verbatim changes only white space.
func verbatim() Style { return Style{Comma: ",", Colon: ":", KeepRepeats: true} }

// Pretty returns the style for reading: indented, with every name, string and number left as it was written.
func Pretty() Style { return verbatim().indented("  ") }

// Rewrite parses data as JSON and writes it again in this style. Its error is a *SyntaxError.
func (style Style) Rewrite(data []byte) ([]byte, error) {
	w := newWriter(style, data)
	w.value()
	if err := w.finish(); err != nil {
		return nil, err
	}
	return w.out, nil
}

// written is Rewrite for callers that need no reason: it returns nil on failure.
func (style Style) written(data []byte) []byte {
	out, _ := style.Rewrite(data)
	return out
}

type writer struct {
	scanner
	Style
	out     []byte
	scratch []byte
	limit   int
	level   int      // of indentation
	moved   int      // bytes copied to put members in order
	repeats bool     // whether any object had a name twice
	members []member // of every object now open, outermost first
}

func newWriter(style Style, data []byte) *writer {
	if style.Text == nil {
		style.Text = func(out, escaped []byte) []byte { return append(append(append(out, '"'), escaped...), '"') }
	}
	if style.name == nil {
		style.name = style.Text
	}
	style.object, style.array = cmp.Or(style.object, &brackets{"{", "}"}), cmp.Or(style.array, &brackets{"[", "]"})
	style.lineEnd = cmp.Or(style.lineEnd, "\n")
	room := len(data) + len(data)/4
	if style.Indent != "" {
		room *= 2
	}
	return &writer{scanner: newScanner(data), Style: style, out: make([]byte, 0, room), limit: growthLimit(data)}
}

// Bounds on the memory that a stranger's body can take.
const (
	maxOutput      = 64 << 20
	maxOpenMembers = 1_000_000
)

// growthLimit bounds the output. Escapes grow text six times at most, so a small body passes it only by indenting deep nesting.
func growthLimit(data []byte) int { return min(6*len(data)+8<<20, maxOutput) }

// member is a name and where "name: value" stands in the output.
type member struct {
	name              []byte
	start, value, end int32
	bucket            uint32
}

func (w *writer) value() {
	switch w.peek() {
	case '{':
		w.writeObject()
	case '[':
		w.writeArray()
	case '"':
		w.out = w.Text(w.out, w.text())
	default:
		w.writeAtom(w.atom())
	}
}

func (w *writer) writeAtom(atom []byte) {
	if w.err != nil {
		return
	}
	if atom[0] < 'a' && w.Number != nil {
		w.out = w.Number(w.out, atom)
	} else if word, ok := w.words[string(atom)]; ok {
		w.out = append(w.out, word...)
	} else {
		w.out = append(w.out, atom...)
	}
}

func (w *writer) writeArray() {
	w.out = append(w.out, w.array.opener...)
	if w.inlineArrays {
		w.inlineItems()
		return
	}
	w.level++
	count := 0
	for more := w.open(']'); more; more = w.next(']') {
		w.separate(count)
		w.value()
		count++
	}
	w.end(count, w.openArrays, w.array.closer)
}

func (w *writer) inlineItems() {
	gap := " "
	for more := w.open(']'); more; more = w.next(']') {
		w.out, gap = append(w.out, gap...), ", "
		w.value()
	}
	w.out = append(w.out, " ]"...)
}

func (w *writer) writeObject() {
	w.out = append(w.out, w.object.opener...)
	w.level++
	start, outer, count := len(w.out), len(w.members), 0
	arranged := !w.KeepRepeats || w.Order != nil || w.dropNulls || w.hashed || w.lists
	for more := w.open('}'); more; more = w.next('}') {
		w.separate(count)
		name, from := w.key(), len(w.out)
		w.out = append(w.name(w.out, name), w.Colon...)
		value := len(w.out)
		w.value()
		if len(w.members) == maxOpenMembers {
			w.fail("an object has more than 1,000,000 members")
		} else if arranged {
			w.members = append(w.members, member{name: unescape(name), start: int32(from), value: int32(value), end: int32(len(w.out))})
		}
		count++
	}
	closer := w.object.closer
	if arranged && w.err == nil {
		members := w.arrange(w.members[outer:])
		asList := w.lists && countsUp(members)
		if asList {
			w.out[start-1], closer = '[', "]"
		}
		if asList || len(members) < count || !slices.IsSortedFunc(members, func(a, b member) int { return int(a.start - b.start) }) {
			w.move(start, members, asList)
		}
		count = len(members)
	}
	w.members = w.members[:outer]
	w.end(count, w.openObjects, closer)
}

// arrange returns the members that stay, in the order that they take.
func (w *writer) arrange(members []member) []member {
	if count := len(members); count > 1 && !w.KeepRepeats {
		members = dropRepeats(members)
		w.repeats = w.repeats || len(members) < count
	}
	if w.dropNulls {
		members = slices.DeleteFunc(members, func(m member) bool { return string(w.out[m.value:m.end]) == "null" })
	}
	if w.hashed {
		hashMapOrder(members)
	}
	if w.Order != nil {
		slices.SortStableFunc(members, func(a, b member) int { return w.Order(a.name, b.name) })
	}
	return members
}

// move rewrites the object whose members begin at start.
func (w *writer) move(start int, members []member, valuesOnly bool) {
	// Each level copies all below it, which a stranger could make quadratic.
	if w.moved += len(w.out) - start; w.moved > 8*w.limit {
		w.fail("it is too large and deep to put in order")
		return
	}
	w.scratch = append(w.scratch[:0], w.out[start:]...)
	w.out = w.out[:start]
	for i, m := range members {
		if valuesOnly {
			m.start = m.value
		}
		w.separate(i)
		w.out = append(w.out, w.scratch[int(m.start)-start:int(m.end)-start]...)
	}
}

func countsUp(members []member) bool {
	for i, m := range members {
		if index, ok := arrayIndex(m.name); !ok || index != uint64(i) {
			return false
		}
	}
	return true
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

func (w *writer) separate(index int) {
	if w.Indent == "" && len(w.out) > w.limit {
		w.fail("it grows past 64 MiB when written again")
	}
	if index > 0 {
		w.out = append(w.out, w.Comma...)
	}
	w.newline()
}

func (w *writer) end(count int, ifEmpty, closer string) {
	w.level--
	if count > 0 {
		w.newline()
	} else if gap, breaks := strings.CutSuffix(ifEmpty, "\n"); breaks {
		w.out = append(w.out, gap...)
		w.newline()
	} else {
		w.out = append(w.out, gap...)
	}
	w.out = append(w.out, closer...)
}

func (w *writer) newline() {
	if w.Indent == "" || w.err != nil {
		return
	}
	if len(w.out) > w.limit {
		w.fail("it grows too large to indent")
		return
	}
	w.out = append(w.out, w.lineEnd...)
	for range w.level {
		w.out = append(w.out, w.Indent...)
	}
}
