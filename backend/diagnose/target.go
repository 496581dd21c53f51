package diagnose

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"countersign/backend/canon"
	"countersign/backend/scheme"
)

// target is one reading of an observed MAC.
type target struct {
	text     string
	encoding scheme.Encoding
	digest   []byte
}

// minDigestBytes is MD5's length. Nothing shorter is taken as proof, so no search can meet one by chance.
const minDigestBytes = 16

var hexDigits = regexp.MustCompile(`^[0-9a-fA-F]+$`)

// targetsOf returns each digest that the texts could be, in the recipe's own encoding where that fits.
func targetsOf(r *scheme.Recipe, texts []string) (targets []target) {
	for _, text := range texts {
		if r.Algorithm == scheme.Token {
			targets = append(targets, target{text, r.Encoding, []byte(text)})
			continue
		}
		for _, encoding := range append([]scheme.Encoding{r.Encoding}, scheme.Encodings()...) {
			digest, ok := encoding.Decode(text)
			isHex := encoding == scheme.Hex || encoding == scheme.UpperHex
			known := slices.ContainsFunc(targets, func(t target) bool { return t.text == text && bytes.Equal(t.digest, digest) })
			if ok && !known && len(digest) >= minDigestBytes && isHex == hexDigits.MatchString(text) {
				targets = append(targets, target{text, encoding, digest})
			}
		}
	}
	return targets
}

var (
	digestText = regexp.MustCompile(`[A-Za-z0-9+/_-]{22,}={0,2}`)
	hexRun     = regexp.MustCompile(`[0-9a-f]{32,}|[0-9A-F]{32,}`)
	// spacedHex matches how Node prints a Buffer, and how .NET's BitConverter writes bytes.
	spacedHex = regexp.MustCompile(`(?i)\b[0-9a-f]{2}(?:[ :-][0-9a-f]{2}){15,}\b`)
)

// digestsIn picks whatever could be a MAC out of a log line, with repeats.
func digestsIn(line string) (texts []string) {
	const most = 24
	line = canon.PercentDecode(strings.NewReplacer(`\/`, "/", `\n`, " ", `\u003d`, "=").Replace(line), func(c byte) bool { return c == '+' || c == '/' || c == '=' })
	for _, word := range digestText.FindAllString(line, most) {
		texts = append(texts, word)
		if bare := strings.TrimRight(word, "="); len(word)%4 != 0 && bare != word {
			texts = append(texts, bare)
		}
		// A label may run into it, as in sha256-… or mac_….
		if run := hexRun.FindString(word); run != "" && run != strings.TrimRight(word, "=") {
			texts = append(texts, run)
		}
	}
	for _, spaced := range spacedHex.FindAllString(line, most) {
		texts = append(texts, strings.NewReplacer(" ", "", ":", "", "-", "").Replace(spaced))
	}
	return texts
}
