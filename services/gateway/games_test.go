package gateway_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func (r *rig) serveCovers(covers map[string]string) {
	contract.GetDetails.Handle(r.Bus, func(_ context.Context, game contract.GameRef) (contract.Details, error) {
		return contract.Details{Entry: contract.Entry{CoverHash: "hash"}, Description: contract.Localized{"en": "Frags"}, Cover: []byte(covers[game.ID])}, nil
	})
	r.Bus.Flush(r.t.Context())
}

func TestGamesJoinTheTables(t *testing.T) {
	const older, newer = "20200101", "20240101"
	r := newRig(t, nil)
	for _, c := range []struct {
		name                 string
		local                contract.Game
		offered              string
		availability, latest string
		update               bool
		size                 int64
	}{
		{"only on the LAN", contract.Game{}, newer, "none", newer, false, 200},
		{"current", here("quake3", newer, newer, true, true), newer, "ready", newer, false, 100},
		{"newer here", here("quake3", newer, newer, true, true), older, "ready", newer, false, 100},
		{"newer on the LAN", here("quake3", older, older, true, true), newer, "ready", newer, true, 100},
		{"version unknown", here("quake3", "", "", true, false), older, "ready", older, true, 100},
		{"update downloaded, not unpacked", here("quake3", newer, older, true, true), "", "ready", newer, true, 100},
		{"install with no receipt", here("quake3", newer, "", true, true), newer, "ready", newer, false, 100},
		{"local only and current", here("quake3", "", newer, false, true), newer, "local_only", newer, false, 200},
		{"local only and older", here("quake3", "", older, false, true), newer, "local_only", newer, true, 200},
	} {
		// Each read follows its change with no pause, and must show it.
		r.games.Put("quake3", c.local)
		r.offers.Delete("quake3")
		if c.offered != "" {
			r.offers.Put("quake3", contract.Offer{ID: "quake3", LatestVersion: c.offered, PeerCount: 2, Size: 200})
		}
		got := must(r.api.Games(t.Context(), false))[0]
		if got.Availability != c.availability || got.LatestVersion != c.latest || got.UpdateAvailable != c.update || got.Size != c.size {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
	r.operations.Put("quake3", contract.Operation{ID: "quake3", Phase: contract.Downloading, Progress: contract.Progress{Done: 1, Total: 2}})
	if got := must(r.api.Games(t.Context(), false))[0]; got.Availability != "downloading" || got.Operation != "downloading" || got.Progress.Done != 1 {
		t.Errorf("while downloading: got %+v", got)
	}
}

func TestListsAreNeverNullAndKeepToTheCatalog(t *testing.T) {
	r := newRig(t, nil)
	r.offers.Put("stranger", contract.Offer{ID: "stranger", PeerCount: 1})
	for _, list := range []string{"games", "peers", "trusted", "operations", "outcomes", "transfers", "uploads", "doctor"} {
		if got := r.do("GET /api/v1/"+list, ""); string(got.body) != "[]\n" {
			t.Errorf("%s: got %s", list, got.body)
		}
	}
	if all := must(r.api.Games(t.Context(), true)); len(all) != 1 || all[0].Title != "Quake III Arena" {
		t.Errorf("the whole catalog is %+v", all)
	}
}

func TestLargestCatalog(t *testing.T) {
	r := newRig(t, nil)
	entries := map[string]contract.Entry{}
	for i := range 20000 {
		id := fmt.Sprintf("game%05d", i)
		entries[id] = contract.Entry{ID: id, Title: "Title " + id}
	}
	r.catalog.Replace(entries)
	var all []client.Game
	testkit.Eventually(t, "the whole catalog is listed", func() bool {
		all, _ = r.api.Games(t.Context(), true)
		return len(all) == len(entries)
	})
	if all[0].ID != "game00000" || all[19999].ID != "game19999" {
		t.Errorf("the list runs from %s to %s", all[0].ID, all[19999].ID)
	}
}

func TestDetails(t *testing.T) {
	r := newRig(t, nil)
	r.serveCovers(nil)
	r.offers.Put("quake3", contract.Offer{ID: "quake3", PeerCount: 1, Warnings: []contract.OfferWarning{contract.LoneNewer}})
	reply(r.Bus, contract.FindSources, contract.Sources{Holders: []contract.Holder{{Name: "Seed"}}}, nil)
	got := must(r.api.Game(t.Context(), "quake3"))
	if got.Description["en"] != "Frags" || got.Holders[0].Name != "Seed" || got.Warnings[0] != "lone_newer" {
		t.Errorf("got %+v", got)
	}
}

func TestMistypedIDs(t *testing.T) {
	r := newRig(t, nil)
	reply(r.Bus, contract.Submit, contract.Ticket{}, bus.Errorf(contract.UnknownGame, "unknown game"))
	reply(r.Bus, contract.Cancel, bus.None{}, bus.Errorf(contract.NotFound, "nothing to cancel"))
	for typed, meant := range map[string]string{"quake": "quake3", "qauke3": "quake3", "Quake III": "quake3", "arena": "quake3", "tetris": ""} {
		for _, got := range []answer{
			r.do("GET /api/v1/games/"+typed, ""), r.do("POST /api/v1/games/"+typed+"/cancel", ""),
			r.do("POST /api/v1/operations", `{"action": "install", "id": "`+typed+`"}`),
		} {
			if problem := got.expectProblem(t, 404, "unknown_game", meant); problem.Suggestion != meant {
				t.Errorf("%s: got the suggestion %q", typed, problem.Suggestion)
			}
		}
	}
	r.do("POST /api/v1/games/quake3/cancel", "").expectProblem(t, 404, "not_found", "nothing to cancel")
	for _, id := range []string{"", ".", "..", "/", "../quit", "a/b?c#d", "100%"} {
		if err := r.api.Cancel(t.Context(), id); client.CodeOf(err) != "unknown_game" {
			t.Errorf("the ID %q gave %v", id, err)
		}
	}
}

func TestOffersAreComparedWithThePlayersOwnCopy(t *testing.T) {
	const older, newer = "20200101", "20240101"
	r := newRig(t, nil)
	own := here("quake3", older, older, true, true)
	own.ManifestHash = "mine"
	for _, c := range []struct {
		name  string
		local contract.Game
		offer contract.Offer
		want  string
	}{
		{"one newer", own, contract.Offer{LatestVersion: newer, PeerCount: 1, ManifestHash: "theirs"}, "[lone_newer]"},
		{"newer than the install", here("quake3", "", older, false, true), contract.Offer{LatestVersion: newer, PeerCount: 1}, "[lone_newer]"},
		{"newer, but here already", here("quake3", newer, older, true, true), contract.Offer{LatestVersion: newer, PeerCount: 1}, "[]"},
		{"newer and signed", own, contract.Offer{LatestVersion: newer, PeerCount: 1, Signed: true}, "[]"},
		{"two newer", own, contract.Offer{LatestVersion: newer, PeerCount: 2}, "[]"},
		{"nothing here", contract.Game{}, contract.Offer{LatestVersion: newer, PeerCount: 1}, "[]"},
		{"the same", own, contract.Offer{LatestVersion: older, PeerCount: 1, ManifestHash: "mine"}, "[]"},
		{"still hashing", own, contract.Offer{LatestVersion: older, PeerCount: 1}, "[]"},
		{"different", own, contract.Offer{LatestVersion: older, PeerCount: 1, ManifestHash: "theirs"}, "[copies_disagree]"},
		{"said once", own, contract.Offer{LatestVersion: older, PeerCount: 2, ManifestHash: "theirs", Warnings: []contract.OfferWarning{contract.CopiesDisagree}}, "[copies_disagree]"},
	} {
		r.games.Put("quake3", c.local)
		r.offers.Put("quake3", c.offer)
		if got := fmt.Sprint(must(r.api.Games(t.Context(), false))[0].Warnings); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
