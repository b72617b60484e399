package api

import (
	"context"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/services/gateway/internal/folders"
)

type folderInput struct {
	Path string `query:"path" maxLength:"4096" doc:"An absolute path, which need not exist yet; the user's home folder when absent."`
}

func (a *API) folderRoutes() {
	read(a, describe("list-places", "GET /places", "List where a folder picker can start, existing ETI folders first"),
		func(ctx context.Context) []client.Place { return folders.Places(ctx, a.Node.GamesDir()) })
	answer(a, describe("get-folder", "GET /folders", "List a folder on the node"),
		func(ctx context.Context, in *folderInput) (client.Folder, error) { return folders.List(ctx, in.Path) })
}
