package api

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"countersign/backend/diagnose"
	"countersign/backend/inspector"
	"countersign/backend/snippet"
)

func diagnosisRoutes(api huma.API, app *inspector.Inspector) {
	route(api, http.MethodPost, "/requests/{id}/diagnosis", "Explain why a request fails, here or in your app",
		func(ctx context.Context, in *withBody[inspector.Evidence]) (diagnose.Diagnosis, error) {
			return app.Diagnose(ctx, in.ID, orZero(in.Body))
		})

	route(api, http.MethodGet, "/requests/{id}/code", "Get verification code for a request's scheme",
		func(ctx context.Context, in *byID) ([]snippet.Snippet, error) { return app.Code(ctx, in.ID) })

	route(api, http.MethodPost, "/requests/{id}/inference", "Work out the scheme that signed a request",
		func(ctx context.Context, in *withBody[inspector.Inference]) (inspector.SchemePreview, error) {
			return app.Infer(ctx, in.ID, orZero(in.Body))
		})
}
