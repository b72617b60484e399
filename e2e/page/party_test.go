package page_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// Invented games: title, genre, most players.
var lineUp = [][3]string{
	{"Asteroid Alley", "Arcade", "4"}, {"Bastion Siege", "Strategy", "8"}, {"Cable Salad", "Puzzle", "4"},
	{"Canyon Drift", "Racing", "12"}, {"Deep Core Miners", "Survival", "16"}, {"Frag Harbor", "Shooter", "32"},
	{"Glacier Outpost", "Survival", "8"}, {"Hex Empires II", "Strategy", "8"}, {"Midnight Couriers", "Racing", "16"},
	{"Orbital Dodgeball", "Sports", "10"}, {"Ping of Doom", "Shooter", "64"}, {"Rooftop Rivals", "Shooter", "16"},
	{"Sky Barons", "Air combat", "24"}, {"Tiny Tanks", "Arcade", "8"}, {"Warp Lanes", "Racing", "8"},
}

const (
	fetched = "canyon-drift"
	about   = "Pick a car, pick a side and hold on. Twelve tracks wind through red rock, and every shortcut has its price.<br><br>" +
		"One player hosts under Multiplayer, and the others find the race in the LAN list."
)

func takingPictures() bool { return os.Getenv("E2E_SHOTS") != "" }

// stageParty starts a seed server, two more players and the player whose page is looked at.
// That one has games in every state, and all three others hold the game named by fetched.
func stageParty(t *testing.T) (seed, player *node.Node) {
	t.Helper()
	// Screenshots get larger sizes and speeds, which the checks do not need.
	scale := int64(fixture.MB / 50)
	if takingPictures() {
		scale = 2 * fixture.MB
	}
	games := map[string]*fixture.Package{}
	var entries []fixture.Entry
	seed = node.New(t, "Seed server")
	for i, game := range lineUp {
		id := strings.ReplaceAll(strings.ToLower(game[0]), " ", "-")
		size := scale * int64(3+i*7%19)
		if id == fetched {
			size = 200*fixture.MB + 350*scale
		}
		games[id] = fixture.Random(t, id, size).WithVersion(fmt.Sprintf("2025%02d%02d", 1+i*5%12, 1+i*11%28))
		games[id].LinkTo(t, seed.Games)
		entries = append(entries, fixture.Entry{ID: id, Title: game[0], Genre: game[1], Players: game[2], Publisher: "Patch Panel Games", Year: "2019", Description: about})
	}
	fixture.AddToCatalog(t, fixture.CatalogIn(seed.Games), entries...)
	seed.Start()

	player = node.New(t, "Mika", node.Peer(seed))
	fixture.AddToCatalog(t, fixture.CatalogIn(player.Games), append(entries, fixture.Entry{ID: "absent", Title: "Zero Sources"})...)
	fixture.Random(t, "bastion-siege", 9*scale).CopyTo(t, player.Games)
	for _, id := range []string{"asteroid-alley", "frag-harbor", "midnight-couriers", "hex-empires-ii"} {
		games[id].CopyTo(t, player.Games)
	}
	fixture.WriteFile(t, player.Path("tiny-tanks", "local", "tanks.exe"), "MZ")
	fixture.WriteFile(t, player.Path("not-in-the-catalog", "version.ini"), fixture.Version)

	senders := []*node.Node{seed}
	for name, held := range map[string][]string{"Lena": {fetched, "frag-harbor", "cable-salad"}, "Théo": {fetched, "frag-harbor"}} {
		friend := node.New(t, name, node.Peer(seed))
		fixture.AddToCatalog(t, fixture.CatalogIn(friend.Games), entries...)
		for _, id := range held {
			games[id].LinkTo(t, friend.Games)
		}
		player.Flags = append(player.Flags, "--peer", friend.Start().Addr())
		senders = append(senders, friend)
	}
	for _, sender := range senders {
		configure(t, sender.WaitIndexed(), fmt.Sprintf(`{"transfer.upload_mbit": %d}`, 4+scale*12/fixture.MB))
	}
	player.Start().WaitSources(fetched, 3)
	player.Run("install", "asteroid-alley", "bastion-siege", "frag-harbor", "midnight-couriers")
	return seed, player
}
