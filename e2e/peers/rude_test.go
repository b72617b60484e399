package peers_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/e2e/internal/rawpeer"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestRudePeerIsRefusedBesideAnHonestDownload(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "doom", 12*fixture.MB)
	seed := node.New(t, "seed", node.On(party.Host()), node.With(game))
	fixture.WriteFile(t, seed.Path(game.ID, "local", "save.dat"), "private")
	seed.Start().WaitIndexed()
	player := node.Start(t, "player", node.On(party.Host().Limit(lan.Mbit)))
	player.WaitSources(game.ID, 1)
	download := player.Begin("download", game.ID)
	player.Host.WaitReceived(50_000)

	for _, rudeness := range []func(*testing.T, *lan.Host, *node.Node){badRequests, floodOfRequests, floodOfConnections, badLibraries, endlessManifest} {
		rudeness(t, party.Host(), seed)
	}
	mute := unreadBytes(t, party.Host(), seed)
	badManifests(t, party.Host(), seed)
	for _, conn := range mute {
		conn.Ended()
	}
	if !download.Running() {
		t.Error("the download did not run beside all of it")
	}
	player.Host.Limit(lan.Gbit)
	download.Succeed()
	game.ExpectDownloaded(t, player.Games)
	peak := seed.Usage().PeakMemory
	t.Logf("the seed's memory peaked at %d MB", peak/fixture.MB)
	if peak > 150*fixture.MB && os.Getenv("E2E_RACE") == "" {
		t.Error("that is over the cap of 150 MB")
	}
}

func badRequests(t *testing.T, host *lan.Host, n *node.Node) {
	conn := rawpeer.New(t, host).MustDial(n.Addr())
	file := func(path string) []byte {
		return rawpeer.Frame("GetGameFileData", object{"game_id": "doom", "relative_path": path})
	}
	for _, c := range []struct {
		request []byte
		code    string
	}{
		{[]byte{0xff, 0xff, 0xff, 0xff}, "too_large"},
		{rawpeer.Frame("Ping", object{"padding": strings.Repeat("x", 5<<20)}), "too_large"},
		{rawpeer.Framed(nil), "malformed"},
		{rawpeer.Framed([]byte("\xff\xfe not JSON")), "malformed"},
		{rawpeer.Framed(bytes.Repeat([]byte("["), 60_000)), "malformed"},
		{rawpeer.Frame("GetLibrary", object{"known": "text"}), "malformed"},
		{rawpeer.Frame("FromTheFuture", nil), "unsupported"},
		{rawpeer.Frame("GetDetails", object{"id": "../state"}), "malformed"},
		{rawpeer.Frame("GetGame", object{"game_id": "../state"}), ""},
		{file("../../state/identity.json"), ""},
		{file("/etc/passwd"), ""},
		{file("local/save.dat"), ""},
		{file(`.\LOCAL\save.dat`), ""},
	} {
		reply, err := conn.Ask(c.request)
		if reply.Type != "Refusal" || c.code != "" && reply.Body["code"] != c.code {
			t.Errorf("%.70q got %+v, %v; want the refusal %q", c.request, reply, err, c.code)
		}
	}
	if reply, err := conn.Ask(file("version.ini")); reply.Type != "FileData" {
		t.Errorf("a sound request got %+v, %v", reply, err)
	}
}

func floodOfRequests(t *testing.T, host *lan.Host, n *node.Node) {
	for _, request := range [][]byte{rawpeer.Frame("GetLibrary", nil), rawpeer.Framed([]byte("junk"))} {
		conn := rawpeer.New(t, host).MustDial(n.Addr())
		for sent := 0; conn.Context().Err() == nil; sent++ {
			if _, _ = conn.Ask(request); sent > 2000 {
				t.Fatalf("a flood of %q goes on", request)
			}
		}
		if code, _ := conn.Ended(); code != closeMisbehaved {
			t.Errorf("a flood was closed with %d", code)
		}
	}
}

func floodOfConnections(t *testing.T, host *lan.Host, n *node.Node) {
	admitted, address := 0, n.Addr()
	for range 30 {
		if _, err := rawpeer.New(t, host).Dial(address); err == nil {
			admitted++
		}
	}
	if admitted != 8 {
		t.Errorf("one address got %d connections, want 8", admitted)
	}
}

// unreadBytes fills every window on as many connections as it gets, and never greets.
func unreadBytes(t *testing.T, host *lan.Host, n *node.Node) (conns []*rawpeer.Conn) {
	junk, address := make([]byte, 4<<20), n.Addr()
	for range 8 {
		conn, err := rawpeer.New(t, host).Connect(address)
		if err != nil {
			continue
		}
		conns = append(conns, conn)
		_, _ = conn.Send([]byte{0})
		for range 8 {
			go func() { _, _ = conn.Send(junk) }()
		}
	}
	return conns
}

func badLibraries(t *testing.T, host *lan.Host, n *node.Node) {
	page := func(games any) []byte {
		return rawpeer.Frame("LibrarySnapshot", object{"snapshot": revision(1, object{"games": games}), "more": true})
	}
	var ids []string
	for i := range 500 {
		ids = append(ids, fmt.Sprint("rude", i))
	}
	for name, endless := range map[string][]byte{
		"many games": page(rawGames(ids...)), "no games": page(nil), "a path as an ID": page(rawGames("../../rude")),
		"tiny entries": page(make([]struct{}, 21_000)), "a huge page": page(make([]struct{}, 1_000_000)),
	} {
		raw := rawpeer.New(t, host)
		raw.Hello = revision(1, raw.Hello)
		conn := raw.MustDial(n.Addr())
		cut := make(chan int, 100)
		conn.Serve(func(request rawpeer.Message, reply io.Writer) {
			if request.Type == "GetLibrary" {
				cut <- repeat(reply, endless)
			}
		})
		select {
		case sent := <-cut:
			if sent > 32<<20 {
				t.Errorf("a library with %s was read for %d bytes", name, sent)
			}
		case <-time.After(testkit.Patience):
			t.Fatalf("a library with %s is never refused", name)
		}
		if games := n.List(); len(games) != 1 {
			t.Errorf("a library with %s left %d games listed", name, len(games))
		}
		_ = conn.CloseWithError(closeLeaving, "")
	}
}

func repeat(w io.Writer, data []byte) (sent int) {
	for {
		n, err := w.Write(data)
		if sent += n; err != nil {
			return sent
		}
	}
}

func endlessManifest(t *testing.T, host *lan.Host, n *node.Node) {
	hashed := func(path string) manifest.File {
		return manifest.File{Path: path, Size: 4096 << 20, Chunks: make([]byte, 4096*manifest.HashSize)}
	}
	raw := rawpeer.New(t, host)
	raw.Hello = revision(1, raw.Hello)
	raw.MustDial(n.Addr()).Serve(func(request rawpeer.Message, reply io.Writer) {
		switch request.Type {
		case "GetLibrary":
			_, _ = reply.Write(rawpeer.Frame("LibrarySnapshot", object{"snapshot": revision(1, object{"games": rawGames("endless")})}))
		case "GetGame":
			_, _ = reply.Write(rawpeer.Frame("Game", object{"manifest_hash": strings.Repeat("0", 64), "version": "20240101"}))
			repeat(reply, rawpeer.Frame("ManifestPage", object{"files": []manifest.File{hashed("a.eti"), hashed("b.eti")}}))
		}
	})
	n.WaitSources("endless", 1)
	n.Try("download", "endless").Expect(t, 1, "larger than the limit")
}

func badManifests(t *testing.T, host *lan.Host, n *node.Node) {
	paths := map[string]string{"trap1": "../escaped", "trap2": "local/escaped", "trap3": "LO\u200cCAL/escaped", "trap4": ".lanspread.json"}
	manifests := map[any]manifest.Manifest{}
	var games []object
	for id, path := range paths {
		m := manifest.Manifest{ID: id, Version: "20240101", Files: []manifest.File{{Path: path}, {Path: "version.ini"}}}
		m.Sort()
		manifests[id], games = m, append(games, rawGames(id)...)
		games[len(games)-1]["manifest_hash"] = m.Hash()
	}
	raw := rawpeer.New(t, host)
	raw.Hello = revision(1, raw.Hello)
	raw.MustDial(n.Addr()).Serve(func(request rawpeer.Message, reply io.Writer) {
		switch m := manifests[request.Body["game_id"]]; request.Type {
		case "GetLibrary":
			_, _ = reply.Write(rawpeer.Frame("LibrarySnapshot", object{"snapshot": revision(1, object{"games": games})}))
		case "GetGame":
			_, _ = reply.Write(rawpeer.Frame("Game", object{"manifest_hash": m.Hash(), "version": m.Version}))
			_, _ = reply.Write(rawpeer.Frame("ManifestPage", object{"files": m.Files, "last": true}))
		}
	})
	downloads := map[string]*proc.Process{}
	for id := range paths {
		n.WaitSources(id, 1)
		downloads[id] = n.Begin("download", id)
	}
	for id, path := range paths {
		downloads[id].Wait().Expect(t, 1, "unsafe")
		for _, written := range []string{n.Path(id, filepath.FromSlash(path)), n.Path(id, "version.ini")} {
			if _, err := os.Stat(written); err == nil {
				t.Errorf("a manifest with %q made %s", path, written)
			}
		}
	}
}

func TestOnePCWithManyKeysOffersNoMoreGamesThanOne(t *testing.T) {
	t.Parallel()
	const keys, pages, pageSize = 8, 24, 500
	party := lan.New(t)
	n, host := node.Start(t, "n", node.On(party.Host())), party.Host()
	for key := range keys {
		raw := rawpeer.New(t, host)
		raw.Hello = revision(1, raw.Hello)
		raw.MustDial(n.Addr()).Serve(func(request rawpeer.Message, reply io.Writer) {
			for page := 0; page < pages && request.Type == "GetLibrary"; page++ {
				var ids []string
				for i := range pageSize {
					ids = append(ids, fmt.Sprint(key, "-", page, "-", i))
				}
				_, _ = reply.Write(rawpeer.Frame("LibrarySnapshot", object{"snapshot": revision(1, object{"games": rawGames(ids...)}), "more": page < pages-1}))
			}
		})
	}
	testkit.Eventually(t, "all libraries but one are ignored", func() bool { return strings.Count(n.Log(), "library is ignored") == keys-1 })
	node.Start(t, "seed", node.On(party.Host()), node.With(fixture.Random(t, "doom", 1000)))
	n.WaitSources("doom", 1)
	testkit.Eventually(t, "one library and the honest game are listed", func() bool { return len(n.List()) == pages*pageSize+1 })
}
