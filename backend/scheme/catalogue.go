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
