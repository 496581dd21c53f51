package canon

import "iter"

// Variant is a body as some program would rewrite it.
type Variant struct {
	// Language is "JavaScript", "Python", "PHP", "Ruby", "Go", "Java", ".NET", or "" for a habit of no one language.
	Language string
	// Call is what the user would see in their code. For a habit it is a short noun phrase.
	Call string
	// Common marks the dozen or so most frequent defaults.
	Common bool
	Bytes  []byte
}

// Reserialized yields JSON parsed and written again, the most likely first. It yields nothing if body is not JSON.
func Reserialized(body []byte) iter.Seq[Variant] {
	return func(yield func(Variant) bool) {
		if out, err := PythonCompact().Rewrite(body); err == nil {
			yield(Variant{"Python", `json.dumps(body, separators=(",", ":"))`, true, out})
		}
	}
}

// Stringified yields the default text of the parsed object, or of the byte buffer.
func Stringified([]byte) iter.Seq[Variant] {
	return func(yield func(Variant) bool) {
		yield(Variant{"JavaScript", "String(body)", true, []byte("[object Object]")})
	}
}

// Reencoded yields a form parsed and encoded again, left decoded, or turned into JSON.
func Reencoded([]byte) iter.Seq[Variant] { return func(func(Variant) bool) {} }
