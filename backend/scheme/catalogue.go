package scheme

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed catalogue/*.toml
var files embed.FS

// Catalogue is a set of schemes in order of name.
type Catalogue []*Scheme

// Builtin parses the schemes that ship with Countersign.
func Builtin() Catalogue {
	entries, _ := files.ReadDir("catalogue")
	schemes := make([]*Scheme, len(entries))
	for i, entry := range entries {
		file, err := files.ReadFile("catalogue/" + entry.Name())
		if err == nil {
			schemes[i], err = Parse(file)
		}
		if err != nil {
			panic(fmt.Sprintf("built-in scheme %s: %v", entry.Name(), err))
		}
	}
	return Catalogue{}.With(schemes...)
}

// With returns the catalogue and more schemes. One with an id already there takes that one's place.
func (c Catalogue) With(schemes ...*Scheme) Catalogue {
	kept := slices.DeleteFunc(slices.Clone(c), func(s *Scheme) bool { return Catalogue(schemes).Find(s.ID) != nil })
	return slices.SortedFunc(slices.Values(append(kept, schemes...)), func(a, b *Scheme) int {
		return cmp.Or(cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.ID, b.ID))
	})
}

// Find returns the scheme with this id, or nil.
func (c Catalogue) Find(id string) *Scheme {
	if i := slices.IndexFunc(c, func(s *Scheme) bool { return s.ID == id }); i >= 0 {
		return c[i]
	}
	return nil
}

// IDs returns each scheme's id.
func (c Catalogue) IDs() []string {
	ids := make([]string, len(c))
	for i, s := range c {
		ids[i] = s.ID
	}
	return ids
}

// Nearest returns up to count other schemes whose code could be mistaken for this one's: first those that read the
// same header, then those that sign the same message.
func (c Catalogue) Nearest(to *Scheme, count int) Catalogue {
	distance := func(s *Scheme) int {
		switch mine, theirs := to.Recipes[0], s.Recipes[0]; {
		case slices.ContainsFunc(s.Recipes, func(r Recipe) bool { return strings.EqualFold(string(r.Signature), string(mine.Signature)) }):
			return 0
		case mine.Message == theirs.Message && mine.Prefix == theirs.Prefix:
			return 1
		case mine.Message == theirs.Message && s.Confirmed == ByVector:
			return 2
		}
		return 3
	}
	others := slices.DeleteFunc(slices.Clone(c), func(s *Scheme) bool { return s.ID == to.ID || distance(s) == 3 })
	slices.SortStableFunc(others, func(a, b *Scheme) int { return distance(a) - distance(b) })
	return others[:min(count, len(others))]
}
