package diagnose

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"countersign/backend/scheme"
)

// inferLimit bounds inference as workLimit bounds a diagnosis.
const inferLimit = 12 << 30

// Infer finds the recipe that signed some requests, from the secret alone. Each input has the same secrets.
// The scheme that it returns verifies all of them, and has an id that is not in taken.
func Infer(ctx context.Context, inputs []scheme.Input, taken scheme.Catalogue) (*scheme.Scheme, error) {
	if len(inputs) == 0 || len(inputs[0].Secrets) == 0 {
		return nil, errors.New("inferring a scheme needs a request and its secret")
	}
	// The search runs on the smallest request, and the others confirm what it finds.
	sample := slices.MinFunc(inputs, func(a, b scheme.Input) int { return sampleCost(a) - sampleCost(b) })
	n := &inference{ctx: ctx, inputs: inputs, taken: taken, keys: keyRules(sample.Secrets)}
	spots := signatureSpots(sample.Request)
	if len(spots) == 0 {
		return nil, errors.New("no header of the request holds anything like a signature: at least 16 bytes in hex or base64")
	}
	for round := 1; round <= mostParts && n.going(); round++ {
		for _, spot := range spots {
			n.tryLayouts(spot, ingredients(sample, spot), round)
		}
	}
	switch {
	case n.found != nil:
		return n.found, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case n.partial > 0:
		return nil, fmt.Errorf("a recipe fits %d of the %d requests, and none fits them all: are they from one sender, with one secret?", n.partial, len(inputs))
	}
	return nil, fmt.Errorf("none of %d recipes gives the signature in %s. Check the secret. If the sender signs its URL, give the public one", n.tried, spots[0].header)
}

// sampleCost puts an empty body last, since it would not show where the body goes.
func sampleCost(in scheme.Input) int {
	if len(in.Request.Body) == 0 {
		return 1 << 30
	}
	return len(in.Request.Body)
}

type inference struct {
	ctx    context.Context
	inputs []scheme.Input
	taken  scheme.Catalogue
	keys   []keyRule

	work, tried int
	// partial is the most inputs that any rejected recipe verified.
	partial int
	found   *scheme.Scheme
}

func (n *inference) going() bool { return n.found == nil && n.work < inferLimit && n.ctx.Err() == nil }

// mostParts allows a tag, a method, a URL, a timestamp, an id and the body.
const mostParts = 6

// tryLayouts tries every message of count ingredients.
func (n *inference) tryLayouts(spot signatureSpot, all []ingredient, count int) {
	hashers := n.hashers(spot)
	choose(all, count, nil, func(chosen []ingredient) bool {
		return permute(chosen, count, nil, func(ordered []ingredient) bool {
			for _, between := range joinings(count) {
				n.try(spot, hashers, ordered, between)
			}
			return n.going()
		})
	})
}

// choose yields each set of count ingredients that has the body, and no more of any role than a recipe would.
func choose(from []ingredient, count int, chosen []ingredient, yield func([]ingredient) bool) bool {
	has := func(r role) (n int) {
		for _, c := range chosen {
			if c.role == r {
				n++
			}
		}
		return n
	}
	if len(chosen) == count {
		return has(roleBody) == 0 && count > 3 || yield(chosen)
	}
	for i, next := range from {
		room := has(next.role) == 0 || next.role == roleID && has(roleID) == 1 && count < mostParts
		if room && !choose(from[i+1:], count, append(slices.Clip(chosen), next), yield) {
			return false
		}
	}
	return true
}

// joinings returns the ways to fill the gap after each of count parts. A short message may mix its separators.
func joinings(count int) (all [][]string) {
	if count == 1 {
		return [][]string{{""}, {"\n"}}
	}
	for _, separator := range separators() {
		all = append(all, append(slices.Repeat([]string{separator}, count-1), ""))
	}
	all = append(all, slices.Repeat([]string{"\n"}, count))
	for _, first := range separators()[:6] {
		for _, rest := range separators()[:6] {
			if first != rest && count == 3 {
				all = append(all, []string{first, rest, ""})
			}
		}
	}
	return all
}

// hasher is one choice of key and algorithm, set up once.
type hasher struct {
	keyRule
	algorithm scheme.Algorithm
	// secretAt is -1 for an HMAC. A plain hash has the secret first (0) or last (1).
	secretAt int
	sum      func(chunks [][]byte) []byte
}

func (n *inference) hashers(spot signatureSpot) (all []hasher) {
	for _, algorithm := range scheme.Algorithms() {
		if !algorithm.IsHash() || algorithm.New(nil).Size() != len(spot.digest) || strings.HasPrefix(string(algorithm), "sha3-") {
			continue
		}
		for _, rule := range n.keys {
			state, out := algorithm.New(rule.key), make([]byte, 0, 64)
			sum := func(chunks [][]byte) []byte {
				state.Reset()
				for _, chunk := range chunks {
					state.Write(chunk)
				}
				return state.Sum(out)
			}
			if algorithm.IsHMAC() {
				all = append(all, hasher{rule, algorithm, -1, sum})
			} else if rule.decoding == scheme.KeyText && rule.prefix == "" {
				all = append(all, hasher{rule, algorithm, 0, sum}, hasher{rule, algorithm, 1, sum})
			}
		}
	}
	return all
}

func (n *inference) try(spot signatureSpot, hashers []hasher, parts []ingredient, between []string) {
	chunks, size := make([][]byte, 0, 2*len(parts)), 0
	for i, p := range parts {
		chunks, size = append(chunks, p.value, []byte(between[i])), size+len(p.value)
	}
	for _, h := range hashers {
		// Rarer recipes get the shorter messages only.
		if len(parts) > 3 && (h.secretAt >= 0 || strings.Contains(string(h.algorithm), "sha3-")) {
			continue
		}
		message := chunks
		switch h.secretAt {
		case 0:
			message = append([][]byte{h.key, chunks[1]}, chunks...)
		case 1:
			message = append(slices.Clip(chunks), chunks[1], h.key)
		}
		n.work, n.tried = n.work+size+workPerAttempt/2, n.tried+1
		if n.found == nil && bytes.Equal(h.sum(message), spot.digest) {
			n.confirm(spot, h, parts, between)
		}
	}
}

// confirm writes the recipe as an ordinary scheme, and keeps it if that verifies every request.
func (n *inference) confirm(spot signatureSpot, h hasher, parts []ingredient, between []string) {
	r := scheme.Recipe{
		Signature: scheme.Location("header:" + spot.header), Separators: spot.separators, Prefix: spot.prefix,
		Algorithm: h.algorithm, Key: h.decoding, KeyPrefix: h.prefix,
	}
	s := scheme.Scheme{Note: "Inferred from signed requests."}
	for i, p := range parts {
		placeholder := p.placeholder
		switch {
		case p.role == roleTime:
			r.Timestamp, r.TimeFormat, r.Tolerance, placeholder = p.from, p.format, 300, "{timestamp}"
			s.Note += " Requests do not show the time window, so 300 s is an assumption."
		case p.role == roleID && r.ID == "" && p.from.First().Kind != scheme.InJSON:
			r.ID, placeholder = p.from, "{id}"
			if p.from.First().Kind == scheme.InHeader {
				s.DeliveryID = p.from
			}
		}
		r.Message += scheme.Template(placeholder + between[i])
	}
	if h.secretAt == 0 {
		r.Message = scheme.Template("{secret}"+between[0]) + r.Message
	} else if h.secretAt == 1 {
		r.Message += scheme.Template(between[0] + "{secret}")
	}
	s.ID, s.Name = nameAfter(spot.header, n.taken)
	// One base64 digest may not show which alphabet it is in.
	for _, r.Encoding = range spot.encodings {
		s.Recipes = []scheme.Recipe{r}
		file, _ := scheme.Format(s)
		if parsed, err := scheme.Parse(file); err == nil && n.verifiesAll(parsed) {
			n.found = parsed
			return
		}
	}
}

func (n *inference) verifiesAll(s *scheme.Scheme) bool {
	verified := 0
	for _, in := range n.inputs {
		if s.Verify(in).Matched != "" {
			verified++
		}
	}
	n.partial = max(n.partial, verified)
	return verified == len(n.inputs)
}

var genericWord = regexp.MustCompile(`^(x|signatures?|sig|hmac|mac|hash|digest|webhooks?|hook|hub|auth|authorization|sha\d*|v?\d+)$`)

// nameAfter takes "acme" from X-Acme-Signature.
func nameAfter(header string, taken scheme.Catalogue) (id, name string) {
	words := strings.FieldsFunc(strings.ToLower(header), func(c rune) bool { return (c < 'a' || c > 'z') && (c < '0' || c > '9') })
	if words = slices.DeleteFunc(words, genericWord.MatchString); len(words) == 0 {
		words = []string{"my", "provider"}
	}
	base := fmt.Sprintf("%.40s", strings.Join(words, "-"))
	id, name = base, strings.ToUpper(base[:1])+strings.ReplaceAll(base[1:], "-", " ")
	for n := 2; taken.Find(id) != nil; n++ {
		id = fmt.Sprintf("%s-%d", base, n)
	}
	return id, name
}
