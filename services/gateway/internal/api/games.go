package api

import (
	"cmp"
	"context"

	"github.com/danielgtaylor/huma/v2"

	"github.com/lanspread/lanspread/pkg/client"
)

type (
	gamesInput struct {
		All bool `query:"all" doc:"Add the games of the catalog that nobody has."`
	}
	gameInput struct {
		ID string `path:"id" maxLength:"256"`
	}
	playInput struct {
		ID   string `path:"id" maxLength:"256"`
		Body *client.PlayOptions
	}
	coverInput struct {
		ID   string `path:"id" maxLength:"256"`
		Hash string `query:"v" doc:"The game's cover_hash, which lets the answer be cached for good."`
	}
	coverOutput struct {
		ContentType  string `header:"Content-Type"`
		CacheControl string `header:"Cache-Control"`
		Body         []byte
	}
)

func (a *API) gameRoutes() {
	answer(a, describe("list-games", "GET /games", "List the games that are here or on the LAN"),
		func(ctx context.Context, in *gamesInput) ([]client.Game, error) {
			return a.Node.Games(ctx, in.All), nil
		})
	answer(a, describe("get-game", "GET /games/{id}", "Read a game with its description and holders"),
		func(ctx context.Context, in *gameInput) (client.GameDetails, error) { return a.Node.Game(ctx, in.ID) })
	answer(a, describe("play-game", "POST /games/{id}/play", "Start a game or its server"),
		func(ctx context.Context, in *playInput) (client.Started, error) {
			return a.Node.Play(ctx, in.ID, *cmp.Or(in.Body, &client.PlayOptions{}))
		})
	command(a, describe("cancel-game", "POST /games/{id}/cancel", "End a game's operation, and wait until it has rolled back"),
		func(ctx context.Context, in *gameInput) error { return a.Node.Cancel(ctx, in.ID) })
	command(a, describe("open-game-folder", "POST /games/{id}/open", "Show a game's folder on the node's desktop"),
		func(ctx context.Context, in *gameInput) error { return a.Node.OpenFolder(ctx, in.ID) })
	command(a, describe("sign-game", "POST /games/{id}/sign", "Sign a game's package with the node's key"),
		func(ctx context.Context, in *gameInput) error { return a.Node.Sign(ctx, in.ID) })

	cover := describe("get-cover", "GET /games/{id}/cover", "Read a game's cover")
	cover.Responses = map[string]*huma.Response{"200": {Content: map[string]*huma.MediaType{"image/jpeg": {}, "image/png": {}}}}
	register(a, cover, a.cover)
}

func (a *API) cover(ctx context.Context, in *coverInput) (*coverOutput, error) {
	cover, err := a.Node.Cover(ctx, in.ID)
	out := &coverOutput{ContentType: cover.ContentType, CacheControl: "no-store", Body: cover.Image}
	if in.Hash != "" && in.Hash == cover.Hash {
		out.CacheControl = "private, max-age=31536000, immutable"
	}
	return out, err
}
