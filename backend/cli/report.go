package cli

import (
	"cmp"
	"fmt"
	"strings"

	"countersign/backend/inspector"
	"countersign/backend/message"
	"countersign/backend/scheme"
)

func (p printer) report(r inspector.Report) {
	p.line(p.paint(verdictStyle(r.Verdict), string(r.Verdict)+":"), message.Visible(r.Reason))
	if r.Scheme == "" {
		return
	}
	p.line()
	p.row("Scheme", strings.Trim(strings.Join([]string{strings.TrimSpace(r.SchemeName + " " + r.Version), r.Algorithm, r.Encoding}, ", "), ", "))
	label := "Signed"
	for _, part := range r.Parts {
		p.row(label, describePart(part))
		label = ""
	}
	if key := r.Key; key != nil {
		p.row("Key", fmt.Sprintf("%s, %d bytes %s", key.Masked, key.Bytes, key.Decoding))
	}
	for _, digest := range r.Received {
		p.row("Received", string(digest))
	}
	if r.Computed != "" {
		p.row("Computed", r.Computed)
	}
	if t := r.Time; t != nil {
		limit := "no limit"
		if t.Tolerance > 0 {
			limit = fmt.Sprintf("limit %d s", t.Tolerance)
		}
		p.row("Time", t.Sentence()+", "+limit)
	}
	for _, warning := range r.Warnings {
		p.row("Warning", warning)
	}
}

func describePart(part inspector.Part) string {
	text := string(part.Text)
	if part.End != "" {
		text += " … " + string(part.End)
	}
	if part.Kind == scheme.KindSecret {
		return "(the secret)"
	}
	return fmt.Sprintf("%s  (%s, %d B)", text, cmp.Or(part.Label, "text"), part.Bytes)
}
