package peers_test

import (
	"net"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestLateCableAndNewAddress(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "doom", fixture.MB)
	a := node.Start(t, "a", node.On(party.Host()))
	b := node.New(t, "b", node.On(party.Host()), node.With(game))
	b.Host.Unplug()
	b.Start()
	waitFinding(t, b, "no_network")
	b.Host.Plug()
	first := a.WaitPeers(1)[0]

	b.Host.NewAddress()
	testkit.Eventually(t, "a has b at its new address", func() bool {
		peers := a.Peers()
		return len(peers) == 1 && peers[0] == node.KnownPeer{PeerID: first.PeerID, Name: "b", Address: b.Host.Addr(7478)}
	})
	a.WaitSources(game.ID, 1)
	a.Run("download", game.ID)
}

func TestAdaptersThatLeadNowhere(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "doom", fixture.MB)
	a, b := node.New(t, "a", node.On(party.Host()), node.With(game)), node.New(t, "b", node.On(party.Host()))
	// VirtualBox gives every PC the same address; Hyper-V and a VPN give similar ones.
	for _, address := range []string{"192.168.56.1/24", "172.20.0.1/20", "10.8.0.2/24"} {
		a.Host.AddDeadEnd(address)
	}
	for _, address := range []string{"192.168.56.1/24", "172.20.0.2/20", "10.8.0.3/24"} {
		b.Host.AddDeadEnd(address)
	}
	a.Start()
	if peer := b.Start().WaitPeers(1)[0]; peer.Address != a.Addr() {
		t.Errorf("b has a at %s, want %s", peer.Address, a.Addr())
	}
	b.WaitSources(game.ID, 1)
	b.Run("download", game.ID)
}

func TestOnePeerFlagIsEnoughWithoutMulticast(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	var nodes []*node.Node
	for _, name := range []string{"a", "b", "c", "d"} {
		n := node.New(t, name, node.On(party.Host()))
		n.Host.DropMulticast()
		if len(nodes) > 0 {
			n.Flags = []string{"--peer", nodes[len(nodes)-1].Host.IP().String()}
		}
		nodes = append(nodes, n.Start())
	}
	for _, n := range nodes {
		n.WaitPeers(3)
	}
	waitFinding(t, nodes[0], "multicast_blocked")
}

func TestFirewallThatBlocksEverythingInbound(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	theirs, mine := fixture.Random(t, "doom", 2*fixture.MB), fixture.Random(t, "hexen", 2*fixture.MB)
	a := node.Start(t, "a", node.On(party.Host()), node.With(theirs))
	node.Start(t, "b", node.On(party.Host())).WaitPeers(1)

	// It has no --peer, and not even mDNS answers get in.
	blocked := node.New(t, "blocked", node.On(party.Host()), node.With(mine))
	blocked.Host.BlockInbound()
	blocked.Start().WaitPeers(2)
	blocked.WaitSources(theirs.ID, 1)
	blocked.Run("install", theirs.ID)
	theirs.ExpectInstalled(t, blocked.Games)
	waitFinding(t, blocked, "inbound_blocked")

	late := node.Start(t, "late", node.On(party.Host()))
	late.WaitSources(mine.ID, 1)
	late.Run("install", mine.ID)
	mine.ExpectInstalled(t, late.Games)
	waitFinding(t, a, "inbound_open")
}

func TestClonedPCsPartWays(t *testing.T) {
	t.Parallel()
	for name, multicast := range map[string]bool{"by multicast": true, "through a third PC": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			party := lan.New(t)
			doom, hexen := fixture.Random(t, "doom", fixture.MB), fixture.Random(t, "hexen", fixture.MB)
			player := node.Start(t, "player", node.On(party.Host()))
			var flags []string
			if !multicast {
				flags = []string{"--no-mdns", "--peer", player.Addr()}
			}
			first := node.Start(t, "first", node.On(party.Host()), node.With(doom), node.Flags(flags...))
			id := player.WaitPeers(1)[0].PeerID
			clone := node.New(t, "clone", node.On(party.Host()), node.With(hexen), node.Flags(flags...))
			fixture.WriteFile(t, filepath.Join(clone.State, "identity.json"), fixture.ReadFile(t, filepath.Join(first.State, "identity.json")))
			clone.Launch()

			player.WaitPeers(2)
			clone.WaitPeers(2)
			if first.Status().PeerID != id || clone.Status().PeerID == id {
				t.Errorf("the later of the two should have a new ID")
			}
			player.WaitSources(doom.ID, 1)
			player.WaitSources(hexen.ID, 1)
			player.Run("download", doom.ID, hexen.ID)
		})
	}
}

func TestTakenPortGivesWay(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	a, b := node.New(t, "a", node.On(party.Host())), node.New(t, "b", node.On(party.Host()))
	for _, host := range []*lan.Host{a.Host, b.Host} {
		for _, port := range []string{":7478", ":7479"} {
			var squatter net.PacketConn
			var err error
			if host.Do(func() { squatter, err = net.ListenPacket("udp", port) }); err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = squatter.Close() })
		}
	}
	a.Start()
	if peer := b.Start().WaitPeers(1)[0]; peer.Address != a.Addr() || strings.HasSuffix(peer.Address, ":7478") {
		t.Errorf("b has a at %s, and a listens at %s", peer.Address, a.Addr())
	}
	waitFinding(t, a, "other_port")

	chosen := node.New(t, "chosen", node.On(a.Host), node.Flags("--listen", ":7478"))
	chosen.Launch().Process(node.Whole).Wait().Expect(t, 1, "7478", "--listen")
}

func TestSilentLossAndReturn(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "doom", fixture.MB)
	a := node.Start(t, "a", node.On(party.Host()))
	asleep := node.Start(t, "asleep", node.On(party.Host()), node.With(game))
	unplugged := node.Start(t, "unplugged", node.On(party.Host()), node.With(game))
	a.WaitSources(game.ID, 2)

	asleep.Process(node.Whole).Freeze()
	wake := asleep.Host.DropAll()
	unplugged.Host.Unplug()
	a.WaitSources(game.ID, 0)
	a.WaitPeers(0)

	wake()
	asleep.Process(node.Whole).Thaw()
	unplugged.Host.Plug()
	a.WaitSources(game.ID, 2)
}

func TestNamesAreShownAsTypedAndToldApart(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	const name = `Jörg 👨‍👩‍👧 <b>"a.b"\`
	node.Start(t, name, node.On(party.Host()))
	node.Start(t, name, node.On(party.Host()))
	player := node.Start(t, "player", node.On(party.Host()))
	player.WaitPeers(2)
	var peers []struct{ Name, Label string }
	player.JSON(&peers, "peers")
	table := player.Run("peers").Stdout
	for _, peer := range peers {
		if peer.Name != name || !strings.HasPrefix(peer.Label, name) || !strings.Contains(table, name) {
			t.Errorf("got %+v in the table\n%s", peer, table)
		}
	}
	if peers[0].Label == peers[1].Label {
		t.Errorf("both are shown as %s", peers[0].Label)
	}
}
