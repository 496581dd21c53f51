package inspector

import (
	"strings"

	"countersign/backend/scheme"
)

// SchemeInfo is a scheme as a list shows it.
type SchemeInfo struct {
	ID        string              `json:"id"`
	Name      string              `json:"name"`
	Docs      string              `json:"docs,omitempty"`
	Confirmed scheme.Confirmation `json:"confirmed" enum:"vector,sdk,docs,unconfirmed"`
	Note      string              `json:"note,omitempty"`
	// Own marks a scheme from the data folder.
	Own bool `json:"own"`
	// Signature is where the signature is, and Message what is signed, in the first version.
	Signature   string           `json:"signature"`
	Message     string           `json:"message"`
	Algorithm   string           `json:"algorithm"`
	Tolerance   int              `json:"tolerance"`
	Timed       bool             `json:"timed"`
	SignsURL    bool             `json:"signs_url"`
	PublicKey   bool             `json:"public_key"`
	Handshake   bool             `json:"handshake"`
	Samples     []string         `json:"samples"`
	SecretWhere string           `json:"secret_where,omitempty"`
	Settings    []scheme.Setting `json:"settings,omitempty"`
}

// Describe summarises each scheme.
func (l Library) Describe() []SchemeInfo {
	infos := make([]SchemeInfo, len(l.Catalogue))
	for n, s := range l.Catalogue {
		infos[n] = describeScheme(s, l.paths[s.ID] != "")
	}
	return infos
}

func describeScheme(s *scheme.Scheme, own bool) SchemeInfo {
	r := s.Recipes[0]
	var samples []string
	for _, sample := range s.Events() {
		samples = append(samples, sample.Event)
	}
	return SchemeInfo{
		ID: s.ID, Name: s.Name, Docs: s.Docs, Confirmed: s.Confirmed, Note: s.Note, Own: own,
		Signature: r.Signature.First().Name, Message: string(r.Message), Algorithm: r.Algorithm.Label(),
		Tolerance: r.Tolerance, Timed: r.Timestamp != "", SignsURL: s.SignsURL(), PublicKey: r.Algorithm.IsPublicKey(),
		Handshake: len(s.Handshakes) > 0, SecretWhere: s.Secret.Where, Settings: s.Settings, Samples: samples,
	}
}

// Schemes returns every scheme that endpoints can use.
func (i *Inspector) Schemes() []SchemeInfo { return i.config.Load().catalogue.Describe() }

// FindScheme returns a scheme by id, or an error that suggests the nearest.
func FindScheme(catalogue scheme.Catalogue, id string) (*scheme.Scheme, error) {
	if s := catalogue.Find(id); s != nil {
		return s, nil
	}
	return nil, unknownScheme(catalogue, id)
}

func unknownScheme(catalogue scheme.Catalogue, id string) error {
	typed, nearest, longest := strings.ToLower(id), "", 2
	for _, known := range catalogue.IDs() {
		shared := 0
		for shared < min(len(typed), len(known)) && typed[shared] == known[shared] {
			shared++
		}
		if shared > longest {
			nearest, longest = known, shared
		}
	}
	if nearest != "" {
		return fail(Invalid, "there is no scheme %q: did you mean %s? `countersign schemes` lists them all", id, nearest)
	}
	return fail(Invalid, "there is no scheme %q: `countersign schemes` lists them", id)
}
