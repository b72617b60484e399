package api

import (
	"context"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/lanspread/lanspread/services/gateway/internal/problem"
)

type (
	none        struct{}
	body[T any] struct{ Body T }
)

// describe declares a route, given as "METHOD /path".
func describe(id, route, summary string) huma.Operation {
	method, path, _ := strings.Cut(route, " ")
	return huma.Operation{OperationID: id, Method: method, Path: path, Summary: summary}
}

// register adds a route whose output is in huma's own terms.
func register[In, Out any](a *API, operation huma.Operation, handle func(context.Context, *In) (*Out, error)) {
	huma.Register(a.huma, operation, func(ctx context.Context, in *In) (*Out, error) {
		out, err := handle(ctx, in)
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, problem.New(http.StatusServiceUnavailable, "the gateway service is stopping")
		case err != nil:
			return nil, problem.Of(err)
		}
		return out, nil
	})
}

// answer adds a route that answers with JSON.
func answer[In, Out any](a *API, operation huma.Operation, handle func(context.Context, *In) (Out, error)) {
	register(a, operation, func(ctx context.Context, in *In) (*body[Out], error) {
		out, err := handle(ctx, in)
		return &body[Out]{out}, err
	})
}

// read adds a route that takes nothing and cannot fail.
func read[Out any](a *API, operation huma.Operation, get func(context.Context) Out) {
	answer(a, operation, func(ctx context.Context, _ *none) (Out, error) { return get(ctx), nil })
}

// command adds a route that answers with no content.
func command[In any](a *API, operation huma.Operation, handle func(context.Context, *In) error) {
	register(a, operation, func(ctx context.Context, in *In) (*none, error) { return nil, handle(ctx, in) })
}
