package peers_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestOnlyWhatTheOrganiserSignedIsOffered(t *testing.T) {
	t.Parallel()
	signed, unsigned := fixture.Random(t, "doom", fixture.MB), fixture.Random(t, "hexen", fixture.MB)
	altered := fixture.Random(t, "doom", fixture.MB).WithFile("game_start.cmd", "@rem not the organiser's\r\n").WithVersion("20990101")
	organiser := node.Start(t, "orga", node.With(signed, unsigned)).WaitIndexed()
	organiser.Run("sign", signed.ID)
	other := node.Start(t, "other", node.With(altered), node.Peer(organiser)).WaitIndexed()
	player := node.Start(t, "player", node.Peer(organiser))
	player.WaitGame(signed.ID, "newer elsewhere", func(g node.Game) bool { return g.PeerCount == 2 && g.LatestVersion == "20990101" })
	player.WaitSources(unsigned.ID, 1)

	organiserID := organiser.Status().PeerID
	player.Run("trust", organiserID, "--yes")
	player.WaitGame(signed.ID, "the signed copy alone", func(g node.Game) bool { return g.PeerCount == 1 && g.LatestVersion == fixture.Version })
	player.WaitSources(unsigned.ID, 0)
	player.Try("install", unsigned.ID).Expect(t, 1, "signed")
	player.Run("install", signed.ID)
	signed.ExpectDownloaded(t, player.Games)

	// The signature travels with the package, and the trust outlives a restart.
	late := node.Start(t, "late", node.Peer(organiser), node.Peer(other), node.Peer(player))
	late.WaitPeers(3)
	late.Run("trust", organiserID, "--yes")
	organiser.Stop()
	late.Stop()
	late.Start().WaitPeers(2)
	late.WaitGame(signed.ID, "the player's copy alone", func(g node.Game) bool { return g.PeerCount == 1 && g.LatestVersion == fixture.Version })
	late.Run("install", signed.ID)
	signed.ExpectDownloaded(t, late.Games)

	// A signed package that changes on disk loses its signature.
	fixture.WriteFile(t, player.Path(signed.ID, "game_start.cmd"), "@rem added later\r\n")
	late.WaitSources(signed.ID, 0)
}

func TestDamagedTrustDoesNotFallOpen(t *testing.T) {
	t.Parallel()
	for content, phrase := range map[string]string{"": "damaged", "{}": "damaged", `{"schema_version": 2}`: "newer"} {
		player := node.New(t, "player")
		path := filepath.Join(player.State, "trust.json")
		fixture.WriteFile(t, path, content)
		player.Launch().Process(node.Whole).Wait().Expect(t, 1, "trust.json", phrase)
		if got := fixture.ReadFile(t, path); got != content {
			t.Errorf("the file %q became %q", content, got)
		}
	}
}

func TestWrongPassphraseSeesNoGameAndGetsNoByte(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "doom", 2*fixture.MB)
	seed := node.Start(t, "seed", node.On(party.Host()), node.With(game), node.Flags("--party", "correct horse")).WaitIndexed()
	guest := node.Start(t, "guest", node.On(party.Host()), node.Flags("--party", "correct horse"))
	guest.WaitSources(game.ID, 1)
	guest.Run("install", game.ID)

	for _, flags := range [][]string{{"--party", "Correct horse"}, nil} {
		stranger := node.New(t, "stranger", node.On(party.Host()), node.Flags(flags...))
		fixture.AddToCatalog(t, fixture.CatalogIn(stranger.Games), fixture.Entry{ID: game.ID})
		stranger.Start()
		waitFinding(t, stranger, "other_party")
		stranger.Try("install", game.ID).Expect(t, 1, "source")
		if peers := stranger.Peers(); len(peers) != 0 || stranger.Game(game.ID).PeerCount != 0 {
			t.Errorf("a stranger with %q has the peers %v", flags, peers)
		}
		if _, err := os.Stat(stranger.Path(game.ID)); err == nil || stranger.Host.Traffic().Received > fixture.MB/4 {
			t.Errorf("a stranger with %q got something: %+v", flags, stranger.Host.Traffic())
		}
		stranger.Stop()
	}
	if peers := seed.Peers(); len(peers) != 1 || strings.Contains(seed.Log(), "correct horse") {
		t.Errorf("the seed has the peers %v, or logged the passphrase", peers)
	}
}
