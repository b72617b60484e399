package transfer_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

const gameSize = 20 * fixture.MB

// pair is a seed on a slow link, and a player who sees its game.
type pair struct {
	party        *lan.LAN
	game         *fixture.Package
	seed, player *node.Node
}

func newPair(t *testing.T, rate lan.Rate) pair {
	p := pair{party: lan.New(t), game: fixture.Random(t, "quake3", gameSize)}
	p.seed = node.Start(t, "seed", node.On(p.party.Host().Limit(rate)), node.With(p.game)).WaitIndexed()
	p.player = node.Start(t, "player", node.On(p.party.Host()))
	p.player.WaitSources(p.game.ID, 1)
	return p
}

func (p pair) begin() *proc.Process {
	download := p.player.Begin("download", p.game.ID)
	p.player.Host.WaitReceived(fixture.MB)
	return download
}

func TestOnlySourceVanishesAndReturns(t *testing.T) {
	t.Parallel()
	p := newPair(t, 8*lan.Mbit)
	download := p.begin()
	p.seed.Host.Unplug()
	unplugged := time.Now()
	testkit.Eventually(t, "the player says why it waits", func() bool {
		_, operations := p.player.API("GET", "/api/v1/operations", "")
		return strings.Contains(operations, "seed has stopped sending")
	})
	// A minute outlasts the connection and the peer table's memory of it.
	if os.Getenv("LANSPREAD_TEST_LONG") != "" {
		time.Sleep(time.Minute - time.Since(unplugged))
	}
	p.seed.Host.Limit(lan.Gbit).Plug()
	download.Succeed()
	p.game.ExpectDownloaded(t, p.player.Games)
}

func TestFrozenSourceHoldsNothingUp(t *testing.T) {
	t.Parallel()
	p := newPair(t, 8*lan.Mbit)
	download := p.begin()
	p.seed.Process(node.Whole).Freeze()
	node.Start(t, "second", node.On(p.party.Host()), node.With(p.game))
	download.Succeed()
	p.game.ExpectDownloaded(t, p.player.Games)
}

func TestKilledAtSixtyPercent(t *testing.T) {
	t.Parallel()
	p := newPair(t, 40*lan.Mbit)
	p.player.Begin("download", p.game.ID)
	p.player.Host.WaitReceived(gameSize * 6 / 10)
	p.player.Kill()
	first := p.player.Host.Traffic().Received
	p.player.Start().WaitGame(p.game.ID, "downloaded", func(g node.Game) bool { return g.Downloaded && g.Operation == "" })
	p.game.ExpectDownloaded(t, p.player.Games)
	// Packet headers add about 3%, and count against it here.
	if total := p.player.Host.Traffic().Received; first > gameSize*9/10 || total > gameSize*108/100 {
		t.Errorf("%d bytes came before the kill and %d in all, for a game of %d", first, total, gameSize)
	}
}

func TestPackageChangesAtTheSource(t *testing.T) {
	t.Parallel()
	p := newPair(t, 8*lan.Mbit)
	download := p.begin()
	newer := fixture.Random(t, p.game.ID, gameSize+1).WithVersion("20250101")
	newer.CopyTo(t, p.seed.Games)
	download.Wait().Expect(t, 1, "changed at seed")
	if game := p.player.Game(p.game.ID); game.Downloaded {
		t.Errorf("half a package counts as downloaded: %+v", game)
	}
	p.seed.Host.Limit(lan.Gbit)
	p.player.Run("download", newer.ID)
	newer.ExpectDownloaded(t, p.player.Games)
}

func TestBadLinksStillFinish(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(*lan.Host){
		"loss":   func(h *lan.Host) { h.Lose(0.01) },
		"delay":  func(h *lan.Host) { h.Delay(5 * time.Millisecond) },
		"no TCP": func(h *lan.Host) { h.Firewall("output", "tcp dport 7478 drop") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newPair(t, 200*lan.Mbit)
			spoil(p.player.Host)
			took := p.player.Run("download", p.game.ID).Took
			p.game.ExpectDownloaded(t, p.player.Games)
			t.Logf("%.0f MB/s", gameSize/1e6/took.Seconds())
		})
	}
}

func TestPlayersWhoInstallTogetherSpareTheSeed(t *testing.T) {
	t.Parallel()
	const count = 3
	party, game := lan.New(t), fixture.Random(t, "quake3", 8*fixture.MB)
	seed := node.Start(t, "seed", node.On(party.Host().Limit(16*lan.Mbit)), node.With(game)).WaitIndexed()
	var players []*node.Node
	for i := range count {
		players = append(players, node.Start(t, fmt.Sprint("player", i), node.On(party.Host())))
	}
	for _, player := range players {
		player.WaitPeers(count)
		player.WaitSources(game.ID, 1)
	}
	var installs []*proc.Process
	for _, player := range players {
		installs = append(installs, player.Begin("install", game.ID))
	}
	for i, install := range installs {
		install.Succeed()
		game.ExpectInstalled(t, players[i].Games)
	}
	if copies := float64(seed.Host.Traffic().Sent) / (8 * fixture.MB); copies > 2 {
		t.Errorf("the seed sent %.1f copies to %d players", copies, count)
	}
}
