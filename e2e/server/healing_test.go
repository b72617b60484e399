// Package server_test checks split mode, as a seed server runs it.
package server_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// A slowDownload lasts for as long as a test disturbs it.
type slowDownload struct {
	game         *fixture.Package
	seed, player *node.Node
}

func beginSlowDownload(t *testing.T, seed, player *node.Node) slowDownload {
	t.Helper()
	d := slowDownload{fixture.Random(t, "quake3", 80*fixture.MB), seed, player}
	seed.Add(d.game)
	seed.Host.Limit(8 * lan.Mbit)
	seed.Start().WaitIndexed()
	player.Start().WaitSources(d.game.ID, 1)
	player.Begin("install", d.game.ID)
	d.waitFlowing()
	return d
}

// waitFlowing waits for more than a link's queue can hold.
func (d slowDownload) waitFlowing() { d.player.Host.WaitReceived(fixture.MB / 2) }

func (d slowDownload) hurry() { d.seed.Host.Limit(lan.Gbit) }

func (d slowDownload) expectUnfinished(t *testing.T) {
	t.Helper()
	if game := d.player.Game(d.game.ID); game.Downloaded {
		t.Fatalf("the download has ended: %+v", game)
	}
}

func (d slowDownload) expectIntact(t *testing.T) {
	t.Helper()
	d.player.WaitGame(d.game.ID, "installed", func(g node.Game) bool { return g.Installed && g.Operation == "" })
	d.game.ExpectDownloaded(t, d.player.Games)
	d.game.ExpectInstalled(t, d.player.Games)
}

func (d slowDownload) killEachProcess(t *testing.T, victim *node.Node) {
	t.Helper()
	for _, part := range node.SplitParts {
		t.Logf("killing %s", part)
		victim.Process(part).Kill()
		victim.Start()
		d.waitFlowing()
	}
	d.expectUnfinished(t)
}

const freeze = 10 * time.Second

func TestDownloadOutlastsEachProcessOfTheSeed(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	seed := node.New(t, "seed", node.On(party.Host()), node.Split())
	d := beginSlowDownload(t, seed, node.New(t, "player", node.On(party.Host())))
	d.killEachProcess(t, seed)

	// On the fast link, chunks granted before the freeze are soon gone, and the
	// rest of the game would follow at once.
	const drain = 3 * time.Second
	seed.Process("installer").Freeze()
	d.hurry()
	time.Sleep(drain)
	before := seed.Host.Traffic().Sent
	time.Sleep(freeze - drain)
	if sent := seed.Host.Traffic().Sent - before; sent > 100_000 {
		t.Errorf("the seed sent %d bytes while its installer was frozen", sent)
	}
	d.expectUnfinished(t)

	seed.Process("installer").Thaw()
	d.expectIntact(t)
}

func TestDownloadOutlastsEachProcessOfThePlayer(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	own := fixture.Random(t, "doom", 4*fixture.MB)
	player := node.New(t, "player", node.On(party.Host()), node.Split(), node.With(own))
	guest := node.Start(t, "guest", node.On(party.Host()))
	d := beginSlowDownload(t, node.New(t, "seed", node.On(party.Host())), player)
	d.killEachProcess(t, player)
	guest.WaitSources(own.ID, 1)

	player.Process("installer").Freeze()
	d.hurry()
	before := guest.Host.Traffic().Received
	fetch := guest.Begin("download", own.ID)
	time.Sleep(freeze)
	if received := guest.Host.Traffic().Received - before; received > 200_000 {
		t.Errorf("a guest received %d bytes while the player's installer was frozen", received)
	}

	player.Process("installer").Thaw()
	d.expectIntact(t)
	fetch.Succeed()
	own.ExpectDownloaded(t, guest.Games)
}

func TestProcessesStartInAnyOrderAndStatusNamesTheMissingOne(t *testing.T) {
	t.Parallel()
	game := fixture.Random(t, "doom", fixture.MB)
	seed := node.New(t, "seed", node.Split(), node.With(game))
	for _, part := range slices.Backward(node.SplitParts) {
		seed.Launch(part)
		// The bus comes last, so each service first finds it absent.
		line := "the bus is not reachable"
		if part == "bus" {
			line = "msg=ready"
		}
		testkit.Eventually(t, part+" logs "+line, func() bool { return strings.Contains(seed.Process(part).Stderr(), line) })
	}
	seed.WaitUp()

	for _, part := range []string{"discovery", "transfer", "library", "installer", "bus"} {
		seed.Process(part).Interrupt().Expect(t, 0)
		seed.Try("status").Expect(t, 1, part)
		seed.Start()
	}

	player := node.Start(t, "player", node.Peer(seed))
	player.WaitSources(game.ID, 1)
	player.Run("install", game.ID)
	game.ExpectInstalled(t, player.Games)
}
