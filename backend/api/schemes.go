package api

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"countersign/backend/inspector"
)

func schemeRoutes(api huma.API, app *inspector.Inspector) {
	route(api, http.MethodGet, "/schemes", "List the schemes",
		func(context.Context, *none) ([]inspector.SchemeInfo, error) { return app.Schemes(), nil })

	route(api, http.MethodPost, "/schemes", "Save a scheme file in the data folder",
		func(_ context.Context, in *payload[inspector.SchemeUpload]) (inspector.SchemeInfo, error) {
			return app.SaveScheme(in.Body)
		})

	route(api, http.MethodGet, "/schemes/{id}", "Get a scheme's file",
		func(_ context.Context, in *byID) (inspector.SchemePreview, error) { return app.SchemeFile(in.ID) })

	action(api, http.MethodDelete, "/schemes/{id}", "Delete one of your own schemes",
		func(_ context.Context, in *byID) error { return app.DeleteScheme(in.ID) })

	route(api, http.MethodPost, "/scheme-previews", "Check a draft of a scheme, and try it on a request",
		func(ctx context.Context, in *payload[inspector.SchemeDraft]) (inspector.SchemePreview, error) {
			return app.PreviewScheme(ctx, in.Body)
		})
}
