package gateway_test

import (
	"net"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func (r *rig) publicURL() string { return must(r.api.Status(r.t.Context())).PublicURL }

func (r *rig) openPublic(clients string) string {
	must(r.api.Configure(r.t.Context(), map[string]any{"public.listen": "127.0.0.1:0", "public.clients": clients}))
	testkit.Eventually(r.t, "the public page is on", func() bool { return r.publicURL() != "" })
	return r.publicURL()
}

func TestPublicListenerIsOffUntilAskedAndOnlyReads(t *testing.T) {
	r := newRig(t, nil)
	if url := r.publicURL(); url != "" {
		t.Fatalf("it is on by default, at %s", url)
	}
	url := r.openPublic("")
	for _, route := range append(r.routes(), "GET /openapi.json") {
		if got := fetch(url, filled.Replace(route), strings.NewReader(bodies[route]), "Authorization", "Bearer "+r.Token); got.status != 404 && got.status != 405 {
			t.Errorf("%s: got %d", route, got.status)
		}
	}
	for path, want := range map[string]int{"/metrics": 404, "/index.html": 404, "/public/v1/wall": 200} {
		if got := fetch(url, "GET "+path, nil, "Host", "games.lan"); got.status != want {
			t.Errorf("%s: got %d", path, got.status)
		}
	}
	must(r.api.Configure(t.Context(), map[string]any{"public.listen": ""}))
	testkit.Eventually(t, "it is off again", func() bool { return r.publicURL() == "" })
}

func TestBusyPublicPortIsDoctorsBusiness(t *testing.T) {
	taken := must(net.Listen("tcp", "127.0.0.1:0"))
	defer taken.Close()
	r := newRig(t, map[string]any{"public.listen": taken.Addr().String()})
	testkit.Eventually(t, "doctor tells", func() bool { return codes(must(r.api.Doctor(t.Context()))) == "public_page" })
	must(0, taken.Close())
	testkit.Eventually(t, "the page comes up by itself", func() bool { return r.publicURL() != "" })
}

func TestWallShowsTheRoom(t *testing.T) {
	r := newRig(t, nil)
	r.serveCovers(map[string]string{"quake3": pngHeader, "private": pngHeader})
	r.catalog.Put("private", contract.Entry{ID: "private"})
	r.games.Replace(map[string]contract.Game{"quake3": here("quake3", "20240101", "", true, false), "private": here("private", "", "", false, true)})
	r.offers.Put("quake3", contract.Offer{ID: "quake3", PeerCount: 2})
	url := r.openPublic("")
	s := listen(t, url+"/public/v1/events", http.Header{})
	r.peers.Replace(map[string]contract.Peer{
		"p1": {PeerID: "p1", Name: "Ann", Address: "192.0.2.1:7478", Speeds: contract.Speeds{DownloadSpeed: 30, UploadSpeed: 5}},
		"p2": {PeerID: "p2", Name: "Bob", Speeds: contract.Speeds{DownloadSpeed: 12}},
	})
	wall := string(s.until("wall", `"throughput":42`).Data)
	if !strings.Contains(wall, `"sources":3`) || !strings.Contains(wall, "Bob") {
		t.Errorf("got %s", wall)
	}
	for _, secret := range []string{"private", "192.0.2.1", r.Games, r.Identity.PeerID} {
		if strings.Contains(wall, secret) {
			t.Errorf("the wall shows %s", secret)
		}
	}
	if shown, hidden := fetch(url, "GET /public/v1/covers/quake3", nil), fetch(url, "GET /public/v1/covers/private", nil); string(shown.body) != pngHeader || hidden.status != 404 {
		t.Errorf("the covers came as %q and %d", shown.body, hidden.status)
	}
}

func TestGuestsDownloadClientsAndNothingElse(t *testing.T) {
	r := newRig(t, nil)
	clients := filepath.Join(r.State, "clients")
	must(0, os.MkdirAll(filepath.Join(clients, "folder.zip"), 0o755))
	for _, name := range []string{"lanspread_darwin_arm64.tar.gz", "lanspread für windows x64.zip", "notes.json", ".hidden.zip", "../outside.zip"} {
		must(0, os.WriteFile(filepath.Join(clients, name), []byte("0123456789"), 0o644))
	}
	_ = os.Symlink("../outside.zip", filepath.Join(clients, "link.zip")) // Windows may refuse; the rest still counts.
	url := r.openPublic(clients)

	type download struct{ URL, OS, Arch string }
	got := decode[struct{ Clients []download }](fetch(url, "GET /public/v1/wall", nil).body).Clients
	want := []download{{"/clients/lanspread%20f%C3%BCr%20windows%20x64.zip", "windows", "amd64"}, {"/clients/lanspread_darwin_arm64.tar.gz", "darwin", "arm64"}}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v", got)
	}
	if part := fetch(url, "GET "+got[0].URL, nil, "Range", "bytes=7-"); string(part.body) != "789" || !strings.HasPrefix(part.header.Get("Content-Disposition"), "attachment") {
		t.Errorf("a resumed download gave %q with %v", part.body, part.header)
	}
	for _, name := range []string{"notes.json", ".hidden.zip", "folder.zip", "link.zip", "..%2Foutside.zip", "..%5Coutside.zip", "..%2Fgateway.json"} {
		fetch(url, "GET /clients/"+name, nil).expectProblem(t, 404, "not_found", "")
	}
}
