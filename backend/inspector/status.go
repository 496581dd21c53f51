package inspector

import "fmt"

// Status is the state of the running app.
type Status struct {
	Version    string `json:"version"`
	CaptureURL string `json:"capture_url"`
	// PublicURL is the origin that reaches the capture port now.
	PublicURL string `json:"public_url,omitempty"`
	Tunnel    Tunnel `json:"tunnel"`
	Folder    string `json:"folder"`
	// SecretsIn is where new secrets are kept.
	SecretsIn string    `json:"secrets_in" enum:"keychain,file"`
	Problems  []Problem `json:"problems"`
	// Judging is set while stored requests are being judged again.
	Judging *Progress `json:"judging,omitempty"`
	// Diagnosing says how far a long diagnosis has come, from 0 to 1, by request id.
	Diagnosing map[string]float64 `json:"diagnosing,omitempty"`
}

// Problem is something that is wrong now, and that the user should see.
type Problem struct {
	Kind string `json:"kind" enum:"store,secrets,scheme"`
	Text string `json:"text"`
}

// Status returns the state of the running app.
func (i *Inspector) Status() Status {
	status := Status{
		Version: i.options.Version, CaptureURL: i.options.CaptureURL, Folder: i.options.Folder,
		SecretsIn: i.vault.Place(), Problems: []Problem{}, Judging: i.judge.progress.Load(), Diagnosing: i.searches.progress(),
	}
	if problem := i.storeProblem.Load(); problem != nil {
		status.Problems = append(status.Problems, Problem{"store", *problem})
	}
	c := i.config.Load()
	for _, fault := range c.catalogue.Faults {
		status.Problems = append(status.Problems, Problem{"scheme", fault})
	}
	for _, e := range c.endpoints {
		if e.unavailable != nil {
			text := fmt.Sprintf("The secrets of %s are unavailable: %v. Its requests are still captured.", e.Name, e.unavailable)
			status.Problems = append(status.Problems, Problem{"secrets", text})
		}
	}
	i.describeTunnel(&status)
	return status
}
