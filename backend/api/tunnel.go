package api

import (
	"context"
	"net/http"

	"countersign/backend/inspector"
	"countersign/backend/tunnel"

	"github.com/danielgtaylor/huma/v2"
)

// TunnelURL is the public origin of a tunnel.
type TunnelURL struct {
	URL string `json:"url" maxLength:"300"`
}

// AgentChoice names an endpoint of a running ngrok agent, as the status lists it.
type AgentChoice struct {
	Agent string `json:"agent"`
	Name  string `json:"name"`
}

func tunnelRoutes(api huma.API, app *inspector.Inspector) {
	route(api, http.MethodPost, "/tunnel", "Make the capture port public through ngrok",
		func(ctx context.Context, in *payload[inspector.TunnelOpening]) (TunnelURL, error) {
			url, err := app.OpenTunnel(ctx, in.Body)
			return TunnelURL{url}, err
		})

	action(api, http.MethodDelete, "/tunnel", "Close the embedded tunnel",
		func(context.Context, *none) error {
			app.CloseTunnel()
			return nil
		})

	action(api, http.MethodDelete, "/tunnel/token", "Forget the pasted authtoken",
		func(context.Context, *none) error { return app.ForgetTunnelToken() })

	action(api, http.MethodPost, "/tunnel/repoint", "Point a running ngrok agent's endpoint at the capture port",
		func(ctx context.Context, in *payload[AgentChoice]) error {
			return app.RepointAgent(ctx, in.Body.Agent, in.Body.Name)
		})

	action(api, http.MethodPut, "/tunnel/url", "Give another tunnel's URL, or an empty one to remove it",
		func(_ context.Context, in *payload[TunnelURL]) error { return app.SetTunnelURL(in.Body.URL) })

	route(api, http.MethodPost, "/tunnel/check", "Send a request through the public URL and see whether it arrives",
		func(ctx context.Context, _ *none) (tunnel.Reach, error) { return app.CheckTunnel(ctx) })
}
