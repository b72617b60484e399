package libraries

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/libsync"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

func encoded(t testing.TB, games ...contract.Summary) (contract.Snapshot, []byte) {
	snapshot := contract.Snapshot{Revision: contract.Revision{LibraryID: "x", Rev: 1, Digest: "d"}, Games: games}
	pages, err := encodePages("peer", snapshot)
	if err != nil {
		t.Fatal(err)
	}
	return snapshot, bytes.Join(pages, nil)
}

func TestSnapshotsSurviveTheirPages(t *testing.T) {
	for _, count := range []int{0, 1, 500} {
		var games []contract.Summary
		for i := range count {
			// JSON spends six bytes on each of these characters.
			games = append(games, contract.Summary{ID: fmt.Sprint("game", i), Title: strings.Repeat("<", maxTitle), Version: "20240229"})
		}
		sent, data := encoded(t, games...)
		if got, err := readUpdate(bytes.NewReader(data)); err != nil || !reflect.DeepEqual(*got.Snapshot, sent) {
			t.Errorf("%d games: %v", count, err)
		}
	}
}

func TestBadSnapshotsAreRefused(t *testing.T) {
	tooMany := make([]contract.Summary, libsync.MaxGames+1)
	for i := range tooMany {
		tooMany[i].ID = "x"
	}
	for cause, games := range map[string][]contract.Summary{
		"not a game ID": {{ID: "../x"}},
		"hash":          {{ID: "x", ManifestHash: strings.Repeat("0g", 32)}},
		"size":          {{ID: "x", Size: -1}},
		"version":       {{ID: "x", Version: "99999999"}},
		"20000 games":   tooMany,
	} {
		_, data := encoded(t, games...)
		if _, err := readUpdate(bytes.NewReader(data)); wire.CodeOf(err) == "" || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func FuzzReadUpdate(f *testing.F) {
	_, snapshot := encoded(f, contract.Summary{ID: "doom", Title: "Doom\n", Version: "20240101"})
	delta, _ := wire.Encode(wire.TypeLibraryDelta, wire.LibraryDelta{Delta: contract.Delta{FromDigest: "a", ToDigest: "b", Added: []contract.Summary{{ID: "doom"}}}})
	f.Add(snapshot)
	f.Add(delta)
	f.Fuzz(func(t *testing.T, data []byte) {
		update, err := readUpdate(bytes.NewReader(data))
		if err != nil {
			return
		}
		var games []contract.Summary
		if update.Delta != nil {
			games = slices.Concat(update.Delta.Added, update.Delta.Updated)
		} else {
			games = update.Snapshot.Games
		}
		for _, game := range games {
			if gamedir.CheckID(game.ID) != nil || strings.ContainsAny(game.Title, "\n\x1b") {
				t.Fatalf("let %+v through", game)
			}
		}
	})
}
