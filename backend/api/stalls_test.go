package api_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"countersign/backend/inspector"
	"countersign/backend/internal/apptest"
	"countersign/backend/scheme"
)

func TestAStalledTabOrTargetHoldsUpNobodyAndQuittingWaitsForIt(t *testing.T) {
	app := apptest.Start(t)
	tab, err := net.Dial("tcp", strings.TrimPrefix(app.API, "http://"))
	require.NoError(t, err)
	defer tab.Close()
	fmt.Fprintf(tab, "GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n\r\n", app.Token)

	reached, release := make(chan struct{}), make(chan struct{})
	slow := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		close(reached)
		<-release
		_, _ = io.WriteString(w, "at last")
	}))
	defer slow.Close()
	app.Put("slow", inspector.EndpointChange{ForwardTo: slow.URL})
	answered := make(chan string)
	go func() { answered <- string(app.Post("/slow", "{}").Body) }()
	<-reached

	app.Put("other", `{}`)
	require.Equal(t, 200, app.Post("/other", "{}").Status)
	require.Equal(t, 2, app.List("").Total)

	stopped := make(chan error)
	go func() { stopped <- app.Stop() }()
	close(release)
	require.Equal(t, "at last", <-answered)
	require.NoError(t, <-stopped)
}

func TestTooDeepABodyIsStoredAndSaysWhyItIsNotParsed(t *testing.T) {
	app := apptest.Start(t)
	app.Put("k", `{"scheme": "kuration", "secrets": ["k"]}`)
	require.Equal(t, 200, app.Post("/k", strings.Repeat("[", 1<<20), "X-Kuration-Signature: 00").Status)
	detail := app.Detail(app.Last().ID)
	require.Equal(t, scheme.Malformed, detail.Verdict)
	require.Contains(t, detail.Signature.Reason, "1,000 levels")
	_, answer := app.Try("GET", "/requests/"+detail.ID+"/body?view=pretty", nil)
	require.Contains(t, answer, "1,000 levels")
}
