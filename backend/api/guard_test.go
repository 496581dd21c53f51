package api_test

import (
	"net/http"
	"testing"

	"countersign/backend/internal/apptest"

	"github.com/stretchr/testify/require"
)

func TestTheAPIIsForItsOwnerAlone(t *testing.T) {
	app := apptest.Start(t)
	bearer := "Bearer " + app.Token
	for _, c := range []struct {
		name, path, authorization, host, origin string
		want                                    int
	}{
		{"the token", "/api/v1/requests", bearer, "", "", 200},
		{"its own page", "/api/v1/requests", bearer, "", app.API, 200},
		{"the window", "/api/v1/requests", bearer, "", "wails://wails", 200},
		{"the description", "/api/v1/openapi.json", bearer, "localhost:1", "", 200},
		{"the page needs no token", "/", "", "", "", 200},
		{"no token", "/api/v1/requests", "", "", "", 401},
		{"a token in the query", "/api/v1/events?token=" + app.Token, "", "", "", 401},
		{"a wrong token", "/api/v1/requests", bearer + "x", "", "", 401},
		{"a foreign host", "/api/v1/requests", bearer, "127.0.0.1.evil.example", "", 403},
		{"a foreign host for the page", "/", "", "evil.example", "", 403},
		{"a foreign origin", "/api/v1/requests", bearer, "", "https://evil.example", 403},
		{"another local port", "/api/v1/requests", bearer, "", app.Capture, 403},
		{"a sandboxed page", "/api/v1/requests", bearer, "", "null", 403},
	} {
		request, _ := http.NewRequest(http.MethodGet, app.API+c.path, nil)
		request.Host = c.host
		request.Header = http.Header{"Authorization": {c.authorization}, "Origin": {c.origin}}
		response, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		require.Equal(t, c.want, response.StatusCode, c.name)
		require.Empty(t, response.Cookies())
	}
}
