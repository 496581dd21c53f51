package api

import (
	"context"
	"net/http"

	"countersign/backend/inspector"

	"github.com/danielgtaylor/huma/v2"
)

func deliveryRoutes(api huma.API, app *inspector.Inspector) {
	route(api, http.MethodPost, "/requests/{id}/resend", "Send a request to your app, and get its answer",
		func(ctx context.Context, in *withBody[inspector.Resend]) (inspector.Delivery, error) {
			return app.Resend(ctx, in.ID, orZero(in.Body))
		})

	route(api, http.MethodGet, "/requests/{id}/deliveries", "List a request's deliveries, newest first",
		func(ctx context.Context, in *byID) ([]inspector.Delivery, error) { return app.Deliveries(ctx, in.ID) })
}
