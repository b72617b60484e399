package node

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/suggest"
)

// minPartOfName is the shortest piece of a title that gets a suggestion.
const minPartOfName = 3

// entry calls a game unknown only on library's word.
func (n *Node) entry(ctx context.Context, id string) (contract.Entry, error) {
	if entry, ok := n.catalog.Get(id); ok {
		return entry, nil
	}
	if err := n.sync(ctx, n.catalog); err != nil {
		return contract.Entry{}, err
	}
	if entry, ok := n.catalog.Get(id); ok {
		return entry, nil
	}
	return contract.Entry{}, n.suggesting(id, bus.Errorf(contract.UnknownGame, "unknown game %.80q: it is in no catalog", id))
}

// MistypedError is an unknown game's error, with the ID that was probably meant.
type MistypedError struct {
	Cause error
	Meant string
}

func (m MistypedError) Error() string { return m.Cause.Error() + "; did you mean " + m.Meant + "?" }
func (m MistypedError) Unwrap() error { return m.Cause }

func (n *Node) suggesting(typed string, err error) error {
	if bus.CodeOf(err) != contract.UnknownGame {
		return err
	}
	// People also type the title. An ID wins over a title that is spelt like it.
	var names []string
	ids := map[string]string{}
	for _, game := range n.KnownGames(true) {
		title := strings.ToLower(game.Title)
		names = append(names, game.ID, title)
		ids[game.ID], ids[title] = game.ID, cmp.Or(ids[title], game.ID)
	}
	closest := suggest.Closest(typed, names)
	if part := strings.ToLower(typed); closest == "" && len(part) >= minPartOfName {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.Contains(name, part) }); i >= 0 {
			closest = names[i]
		}
	}
	if meant := ids[closest]; meant != "" && meant != typed {
		return MistypedError{err, meant}
	}
	return err
}
