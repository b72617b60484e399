// Package api is the versioned REST API and its OpenAPI document.
package api

import (
	"net/http"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/lanspread/lanspread/services/gateway/internal/guard"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
	"github.com/lanspread/lanspread/services/gateway/internal/problem"
)

const prefix = "/api/v1"

// API is what the routes act on.
type API struct {
	Node *node.Node
	Keys *guard.Keys
	// URL is where the page is.
	URL  string
	Quit func()

	huma huma.API
}

// Huma takes these two from its package alone.
func init() {
	huma.DefaultArrayNullable = false
	huma.NewError = func(status int, message string, causes ...error) huma.StatusError {
		if status == http.StatusRequestEntityTooLarge {
			return guard.TooLarge()
		}
		for _, cause := range causes {
			// The value stays out: it can be the whole body, with a passphrase in it.
			if detail, ok := cause.(*huma.ErrorDetail); ok { //nolint:errorlint // Huma passes them unwrapped.
				message += "; " + detail.Location + ": " + detail.Message
			}
		}
		return problem.New(status, message)
	}
}

// Handler serves all that is under /api/.
func (a *API) Handler() http.Handler {
	config := huma.DefaultConfig("Lanspread", "1")
	// Huma's own docs page loads from the internet, and its links add a field to every answer.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	config.Info.Description = "Reads and drives one Lanspread node. Later releases add routes, fields, codes and events."
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		"token": {Type: "http", Scheme: "bearer", Description: "The token in gateway.json in the state folder."},
	}
	config.Security = []map[string][]string{{"token": {}}}
	mux := http.NewServeMux()
	a.huma = humago.NewWithPrefix(mux, prefix, config)
	a.nodeRoutes()
	a.gameRoutes()
	a.operationRoutes()
	a.folderRoutes()
	a.loginRoutes()
	a.eventRoutes()
	letAnswersGrow(config.Components.Schemas)
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { noRoute(mux, w, r) })

	outer := http.NewServeMux()
	outer.Handle("/", a.Keys.Require(mux))
	outer.Handle("POST "+prefix+sessionPath, mux) // It takes a one-time code in the token's place.
	return outer
}

// letAnswersGrow keeps generated clients from rejecting the fields of a later release.
// Requests stay strict, so that a misspelt field is refused and not ignored.
func letAnswersGrow(schemas huma.Registry) {
	requests := []string{"Request", "GameFolder", "PlayOptions", "RescanOptions", "Trust"}
	for name, schema := range schemas.Map() {
		if !slices.Contains(requests, name) {
			schema.AdditionalProperties = true
		}
	}
}

// noRoute stands in for the mux's plain-text refusals.
func noRoute(mux *http.ServeMux, w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch} {
		if _, pattern := mux.Handler(&http.Request{Method: method, URL: r.URL}); pattern != "/" {
			allowed = append(allowed, method)
		}
	}
	if len(allowed) == 0 {
		problem.New(http.StatusNotFound, "there is no such route; "+prefix+"/openapi.json lists them").ServeHTTP(w, r)
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	problem.New(http.StatusMethodNotAllowed, "this route takes "+strings.Join(allowed, " or ")).ServeHTTP(w, r)
}
