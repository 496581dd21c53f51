// Package diagnose shows how two byte strings differ, and proves why a signature does not match.
package diagnose

// Finding is one explanation of a failure.
type Finding struct {
	Causes []string `json:"causes"`
	// Proven says that redoing the computation with these mistakes gave the observed signature. Anything else is a hint.
	Proven  bool   `json:"proven"`
	Summary string `json:"summary"`
	Fix     string `json:"fix"`
}
