package peers_test

import (
	"io"
	"os"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/rawpeer"
)

// Test hosts share the kernel's clock, so the second client has the wrong one.
func TestClocksYearsApart(t *testing.T) {
	t.Parallel()
	const year = 365 * 24 * time.Hour
	party := lan.New(t)
	game := fixture.Random(t, "doom", fixture.MB)
	past, future := rawpeer.WithClock(t, party.Host(), -20*year), rawpeer.WithClock(t, party.Host(), 20*year)
	seed := node.New(t, "seed", node.On(party.Host()), node.With(game), node.Flags("--peer", future.Addr()))
	for name, offset := range map[string]time.Duration{"version.ini": 20 * year, "doom.eti": -20 * year} {
		if err := os.Chtimes(seed.Path(game.ID, name), time.Time{}, time.Now().Add(offset)); err != nil {
			t.Fatal(err)
		}
	}
	seed.Launch()
	dialled := future.Accept()
	if err := dialled.Greet(""); err != nil {
		t.Fatal(err)
	}
	seed.WaitIndexed()
	for _, conn := range []*rawpeer.Conn{dialled, past.MustDial(seed.Addr())} {
		stream, err := conn.Send(rawpeer.Frame("GetGameFileData", object{"game_id": game.ID, "relative_path": "version.ini"}))
		if err != nil {
			t.Fatal(err)
		}
		head, _ := rawpeer.Read(stream)
		if content, err := io.ReadAll(stream); string(content) != fixture.Version {
			t.Errorf("got %+v, %q, %v", head, content, err)
		}
	}
	seed.WaitPeers(2)
}
