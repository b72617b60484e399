package api

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

type eventsInput struct {
	LastID string `header:"Last-Event-ID" doc:"Go on after this event, or else start with a snapshot."`
}

// eventRoutes does without huma's sse package, whose event IDs are plain numbers
// and so could not tell one life of the gateway from the next.
func (a *API) eventRoutes() {
	events := describe("get-events", "GET /events", "Follow the node as server-sent events")
	events.Responses = map[string]*huma.Response{"200": {Content: map[string]*huma.MediaType{
		"text/event-stream": {Schema: eventSchema(a.huma.OpenAPI().Components.Schemas)},
	}}}
	register(a, events, func(ctx context.Context, in *eventsInput) (*huma.StreamResponse, error) {
		a.Node.Refresh(ctx)
		return &huma.StreamResponse{Body: func(stream huma.Context) {
			_, w := humago.Unwrap(stream)
			a.Node.Events.Serve(ctx, w, in.LastID)
		}}, nil
	})
}

func eventSchema(registry huma.Registry) *huma.Schema {
	data := map[string]any{
		"snapshot": client.Snapshot{}, "status": client.Status{}, "settings": client.Settings{},
		"games": client.Change[client.Game]{}, "peers": client.Change[client.Peer]{}, "trusted": client.Change[client.Peer]{},
		"operations": client.Change[client.Operation]{}, "outcomes": client.Change[client.Outcome]{},
		"transfers": client.Change[client.Transfer]{}, "uploads": client.Change[client.Upload]{},
	}
	for _, kind := range []contract.LifecycleKind{
		contract.DownloadBegin, contract.DownloadFinished, contract.DownloadFailed,
		contract.InstallBegin, contract.UnpackFinished, contract.InstallFailed,
		contract.UninstallBegin, contract.UninstallFinished, contract.UninstallFailed,
	} {
		data[string(kind)] = client.Step{}
	}
	event := &huma.Schema{}
	for _, name := range slices.Sorted(maps.Keys(data)) {
		event.OneOf = append(event.OneOf, &huma.Schema{Title: name, Type: huma.TypeObject, Required: []string{"id", "event", "data"}, Properties: map[string]*huma.Schema{
			"id":    {Type: huma.TypeString},
			"event": {Type: huma.TypeString, Enum: []any{name}},
			"data":  registry.Schema(reflect.TypeOf(data[name]), true, name),
		}})
	}
	return &huma.Schema{Type: huma.TypeArray, Items: event}
}
