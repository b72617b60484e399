// Package problem turns every failure into RFC 9457 problem details.
package problem

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
)

const contentType = "application/problem+json"

var statuses = map[bus.Code]int{
	contract.Invalid:     http.StatusUnprocessableEntity,
	contract.UnknownGame: http.StatusNotFound,
	contract.NotFound:    http.StatusNotFound,
	bus.Failed:           http.StatusInternalServerError,
	bus.Unavailable:      http.StatusServiceUnavailable,
}

var codes = map[int]string{
	http.StatusUnauthorized:          "unauthorized",
	http.StatusForbidden:             "forbidden",
	http.StatusNotFound:              string(contract.NotFound),
	http.StatusRequestEntityTooLarge: "too_large",
	http.StatusInternalServerError:   string(bus.Failed),
	http.StatusServiceUnavailable:    string(bus.Unavailable),
}

// Problem is an error that huma sends as it is.
type Problem struct{ client.Problem } //nolint:errname // The OpenAPI document takes this name.

// GetStatus returns the HTTP status.
func (p *Problem) GetStatus() int { return p.Status }

// ContentType is the same whatever the request accepts.
func (*Problem) ContentType(string) string { return contentType }

// New makes a problem that the gateway itself has found.
func New(status int, detail string) *Problem {
	return &Problem{client.Problem{Status: status, Title: http.StatusText(status), Detail: detail, Code: cmp.Or(codes[status], string(contract.Invalid))}}
}

// Of keeps a service's code and message. Whatever a service refuses is a conflict.
func Of(err error) *Problem {
	if known, ok := errors.AsType[*Problem](err); ok {
		return known
	}
	code := bus.CodeOf(err)
	p := New(cmp.Or(statuses[code], http.StatusConflict), err.Error())
	p.Code = string(code)
	if mistyped, ok := errors.AsType[node.MistypedError](err); ok {
		p.Suggestion = mistyped.Meant
	}
	return p
}

// ServeHTTP sends the problem.
func (p *Problem) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p) // Fails only when the client has left.
}
