package canon_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// generator writes JSON in the many ways that the same value can be spelled, favouring the awkward ones.
type generator struct{ *rand.Rand }

func newGenerator(seed uint64) generator { return generator{rand.New(rand.NewPCG(seed, 0))} }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) space() string { return g.pick("", "", "", " ", "\n  ", "\t", "\r\n") }

func (g generator) value(depth int) string {
	switch kind := g.IntN(8); {
	case kind < 2 && depth > 0:
		return g.members("{", "}", func() string { return g.name() + g.space() + ":" + g.space() + g.value(depth-1) })
	case kind < 3 && depth > 0:
		return g.members("[", "]", func() string { return g.value(depth - 1) })
	case kind < 5:
		return g.text()
	case kind < 7:
		return g.number()
	}
	return g.pick("true", "false", "null", "NaN", "Infinity", "-Infinity")
}

func (g generator) members(opener, closer string, member func() string) string {
	items := make([]string, g.IntN(6))
	for i := range items {
		items[i] = g.space() + member() + g.space()
	}
	return opener + strings.Join(items, ",") + g.space() + closer
}

func (g generator) name() string {
	if g.IntN(3) == 0 {
		return g.text()
	}
	return g.pick(`"a"`, `"\u0061"`, `"b"`, `"10"`, `"2"`, `""`, `"é"`, `"\u00E9"`, `"😀"`, `"\ud83d\ude00"`, `"\ud83d"`, `"\ud83e"`)
}

func (g generator) text() string {
	var b strings.Builder
	for range g.IntN(6) {
		switch g.IntN(4) {
		case 0:
			fmt.Fprintf(&b, g.pick(`\u%04x`, `\u%04X`), []int{g.IntN(0x100), g.IntN(0x10000), 0xd800 + g.IntN(0x800)}[g.IntN(3)])
		case 1:
			b.WriteRune([]rune{0x7f + g.Int32N(0x200), 0x10000 + g.Int32N(0x100000)}[g.IntN(2)])
		default:
			b.WriteString(g.pick(`\n`, `\r`, `\t`, `\b`, `\f`, `\"`, `\\`, `\/`, "/", "<", ">", "&", "'", "+", "\u2028", "\ufffd", "plain", " ", `\\u0041`))
		}
	}
	return `"` + b.String() + `"`
}

func (g generator) number() string {
	sign := g.pick("", "", "-")
	switch g.IntN(5) {
	case 0:
		return sign + strconv.FormatUint(g.Uint64()>>g.IntN(64), 10)
	case 1:
		return sign + strconv.FormatFloat(math.Float64frombits(g.Uint64N(0x7ff<<52)), 'e', g.IntN(20)-1, 64)
	case 2:
		return fmt.Sprintf("%s%d%s%s%d", sign, g.IntN(200), g.pick("", ".0", ".50"), g.pick("e", "E", "e+", "e-"), g.IntN(25))
	case 3:
		return fmt.Sprintf("%s%.*f", sign, 1+g.IntN(8), g.Float64()*math.Pow10(g.IntN(24)-6))
	}
	return sign + g.pick("0", "0.0", "0e0", "1e400", "1e-400", "5e-324", "9999999999999998.0", "123456789012345678901234567890")
}

// damage changes one byte, which usually makes text something other than JSON.
func (g generator) damage(text string) string {
	at := g.IntN(len(text))
	return text[:at] + g.pick("", ",", `"`, `\`, "0", ".", "e", "-", "}", "]", "\x00", "\xff", "\n") + text[at+1:]
}
