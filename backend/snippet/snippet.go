// Package snippet writes the code that verifies a scheme's signatures, as a handler for each of several web frameworks.
package snippet

import (
	"fmt"

	"countersign/backend/scheme"
)

// Snippet is a complete handler for one framework.
type Snippet struct {
	ID        string `json:"id"`
	Framework string `json:"framework"`
	Language  string `json:"language"`
	Code      string `json:"code"`
}

// Options are the choices in generating code.
type Options struct {
	// Path is the route.
	Path string
	// Tolerance overrides the scheme's window, in seconds.
	Tolerance *int
	// Version picks a recipe.
	Version string
}

// Generate returns a handler for each framework. Its error says why the scheme has no generated code.
func Generate(s *scheme.Scheme, _ Options) ([]Snippet, error) {
	return nil, fmt.Errorf("there is no generated code for %s", s.Name)
}
