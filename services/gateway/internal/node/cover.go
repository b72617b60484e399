package node

import (
	"context"
	"net/http"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// Cover is a game's picture.
type Cover struct {
	Image             []byte
	ContentType, Hash string
}

// Cover returns a game's cover, if it truly is a JPEG or PNG: it may be a stranger's.
func (n *Node) Cover(ctx context.Context, id string) (Cover, error) {
	details, err := ask(ctx, n, contract.Library, contract.GetDetails, contract.GameRef{ID: id})
	if err != nil {
		return Cover{}, err
	}
	kind := http.DetectContentType(details.Cover)
	if kind != "image/jpeg" && kind != "image/png" {
		return Cover{}, bus.Errorf(contract.NotFound, "%s has no cover", id)
	}
	return Cover{details.Cover, kind, details.CoverHash}, nil
}
