package scheme_test

import (
	"strings"
	"testing"
	"time"

	"countersign/backend/message"
	"countersign/backend/scheme"

	"github.com/stretchr/testify/require"
)

// All of these are made up.
const (
	address = "https://hooks.example.test/in/orders?shop=7"
	secret  = "made-up-secret-for-tests-0123456789"
	whsec   = "whsec_bWFkZS11cCBrZXkgb2YgdGhpcnR5LXR3byBieXRlcyE="
	whpk    = "whpk_vTNqJCedLNdv8sb/+jy5GkMTeemQxpwYBTcvQOV0d5o="
	whsk    = "whsk_bWFkZS11cCBzZWVkLCB0aGlydHktdHdvIGJ5dGVzISE="
)

var (
	catalogue = scheme.Builtin()
	now       = time.Unix(1790000000, 0)
)

func request(t *testing.T, method, url, body string, headers ...string) *message.Request {
	t.Helper()
	r, err := message.NewRequest(method, url, []byte(body))
	require.NoError(t, err)
	protocol, _, _ := strings.Cut(url, ":")
	r.Headers.Set("X-Forwarded-Proto", protocol)
	for _, line := range headers {
		h, err := message.ParseHeader(line)
		require.NoError(t, err)
		r.Headers = append(r.Headers, h)
	}
	return r
}

func post(t *testing.T, body string, headers ...string) *message.Request {
	t.Helper()
	return request(t, "POST", address, body, headers...)
}

func input(r *message.Request, secrets ...string) scheme.Input {
	return scheme.Input{Request: r, Secrets: secrets, Now: now}
}

func sign(t *testing.T, s *scheme.Scheme, in scheme.Input) *message.Request {
	t.Helper()
	signed, err := s.Sign(in, scheme.Signing{NewID: func() string { return "made-up-id" }})
	require.NoError(t, err)
	return signed
}

func requireVerdict(t *testing.T, want scheme.Verdict, s *scheme.Scheme, in scheme.Input) scheme.Result {
	t.Helper()
	result := s.Verify(in)
	require.Equal(t, want, result.Verdict, "%s\n%s", result.Reason, in.Request.Bytes())
	return result
}
