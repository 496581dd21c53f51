package inspector

import (
	"context"
	"fmt"
	"strings"
)

// Adoption is the scheme, and perhaps the secret, to check a request's path with from now on.
type Adoption struct {
	Scheme string `json:"scheme"`
	Secret string `json:"secret,omitempty" doc:"Goes ahead of any that the endpoint has."`
	// Replace drops the endpoint's other secrets.
	Replace bool `json:"replace,omitempty"`
}

// Adopt gives a request's endpoint a scheme and a secret, making the endpoint first if there is none.
func (i *Inspector) Adopt(ctx context.Context, id string, adoption Adoption) (Endpoint, error) {
	_, t, err := i.open(ctx, id)
	if err != nil {
		return Endpoint{}, err
	}
	path := t.input.Request.Path()
	name := i.config.Load().freeName(path, adoption.Scheme)
	if t.endpoint != nil {
		name, path = t.endpoint.Name, t.endpoint.Path
	}
	return i.editEndpoint(name, func(_ *config, e *endpoint) error {
		e.Path, e.Scheme = path, adoption.Scheme
		if adoption.Secret == "" {
			return nil
		}
		list := []string{adoption.Secret}
		if !adoption.Replace {
			list = append(list, without(e.held.Secrets, adoption.Secret)...)
		}
		return e.changeSecrets(EndpointChange{Secrets: &list})
	})
}

// freeName names a new endpoint after its path if that is one plain segment, and otherwise after its scheme.
func (c *config) freeName(path, fallback string) string {
	base := strings.Trim(path, "/")
	if !endpointName.MatchString(base) {
		base = fallback
	}
	name := base
	for n := 2; c.named(name) != nil; n++ {
		name = fmt.Sprintf("%.60s-%d", base, n)
	}
	return name
}
