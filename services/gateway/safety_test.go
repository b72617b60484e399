package gateway_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

// routes come from the served document, so that no new one escapes a test.
func (r *rig) routes() (routes []string) {
	document := decode[struct{ Paths map[string]map[string]any }](r.do("GET /api/v1/openapi.json", "").body)
	for path, methods := range document.Paths {
		for method := range methods {
			routes = append(routes, strings.ToUpper(method)+" "+path)
		}
	}
	if len(routes) < 20 {
		r.t.Fatalf("the document lists only %v", routes)
	}
	return routes
}

var (
	filled = strings.NewReplacer(" /", " /api/v1/", "{id}", "quake3", "{peer_id}", "p1", "{ticket}", "t1")
	bodies = map[string]string{
		"POST /operations":           `{"id": "quake3", "action": "uninstall", "purge": true}`,
		"PATCH /settings":            `{"name": "Changed"}`,
		"PUT /peers/{peer_id}/trust": `{"trusted": true}`,
	}
)

func TestStrangersChangeNothingAndLearnNothing(t *testing.T) {
	r := newRig(t, map[string]any{"name": "Secret Name"})
	effects := []*atomic.Int32{
		&r.quits,
		reply(r.Bus, contract.Submit, contract.Ticket{}, nil), reply(r.Bus, contract.Cancel, bus.None{}, nil),
		reply(r.Bus, contract.Play, contract.Started{}, nil), reply(r.Bus, contract.Sign, bus.None{}, nil),
		reply(r.Bus, contract.Trust, contract.Peer{}, nil), reply(r.Bus, contract.Rescan, bus.None{}, nil),
	}
	host := strings.TrimPrefix(r.URL, "http://")
	strangers := map[int][][]string{
		http.StatusUnauthorized: {
			{"Authorization", ""}, {"Authorization", "Bearer "}, {"Authorization", "Bearer " + r.Token[1:]},
			{"Authorization", "Basic " + r.Token}, {"Authorization", "", "Cookie", "token=" + r.Token},
		},
		http.StatusForbidden: {
			{"Host", "other.example"}, {"Host", "localhost.other.example"}, {"Host", "192.0.2.1:7477"},
			{"Host", "other.example", "Origin", "http://other.example"},
			{"Origin", "http://other.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"}, {"Origin", r.URL + ".other.example"},
			{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site", "Sec-Fetch-Dest", "document"},
		},
	}
	routes := r.routes()
	for status, headerSets := range strangers {
		for _, headers := range headerSets {
			// The same answer to all tells neither what exists nor what it holds.
			refusal := r.do("GET /api/v1/nothing", "", headers...)
			for _, route := range slices.Concat(routes, []string{"GET /openapi.json", "GET /games/absent", "OPTIONS /games"}) {
				got := r.do(filled.Replace(route), bodies[route], headers...)
				same := string(got.body) == string(refusal.body) || route == "POST /session"
				if got.status != status || !same || strings.Contains(string(got.body), r.Token) || got.header.Get("Access-Control-Allow-Origin") != "" {
					t.Errorf("%s with %q: got %d %s, want %d", route, headers, got.status, got.body, status)
				}
			}
			if got := r.do("GET /metrics", "", headers...); got.status != status {
				t.Errorf("metrics with %q: got %d", headers, got.status)
			}
		}
	}
	r.do("GET /api/v1/games?token="+r.Token, "", "Authorization", "").expectProblem(t, 401, "unauthorized", "gateway.json")
	if slices.ContainsFunc(effects, func(count *atomic.Int32) bool { return count.Load() > 0 }) || r.Settings.Get().Name != "Secret Name" {
		t.Fatal("a refused request had an effect")
	}

	// The same requests from the node's own page have every one of those effects.
	for _, route := range routes {
		if !strings.HasPrefix(route, "GET") {
			r.do(filled.Replace(route), bodies[route], "Origin", "http://"+host, "Sec-Fetch-Site", "same-origin")
		}
	}
	if slices.ContainsFunc(effects, func(count *atomic.Int32) bool { return count.Load() != 1 }) || r.Settings.Get().Name != "Changed" {
		t.Fatal("an allowed request had no effect")
	}
}

func TestPagesAreConfined(t *testing.T) {
	r := newRig(t, nil)
	for _, headers := range [][]string{nil, {"Host", "localhost:9000"}, {"Host", "[::1]:9000"}, {"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}} {
		page := fetch(r.URL, "GET /", nil, headers...)
		policy := page.header.Get("Content-Security-Policy")
		if page.status != 200 || !strings.Contains(policy, "default-src 'none'") || !strings.Contains(policy, "frame-ancestors 'none'") ||
			strings.Contains(policy, "unsafe") || strings.Contains(string(page.body), r.Token) {
			t.Errorf("with %q: got %d and the policy %q", headers, page.status, policy)
		}
	}
	if again := fetch(r.URL, "GET /", nil, "If-None-Match", fetch(r.URL, "GET /", nil).header.Get("ETag")); again.status != http.StatusNotModified {
		t.Errorf("an unchanged page came with %d", again.status)
	}
	fetch(r.URL, "GET /", nil, "Host", "other.example").expectProblem(t, 403, "forbidden", "Host")
	fetch(r.URL, "GET /%2e%2e/web.go", nil).expectProblem(t, 404, "not_found", "")
}

func TestLoginCodeWorksOnce(t *testing.T) {
	r := newRig(t, nil)
	code, ok := strings.CutPrefix(must(r.api.BrowserURL(t.Context())), r.URL+"/#code=")
	if !ok || code == r.Token {
		t.Fatalf("the link has %q", code)
	}
	bearer := []string{"Authorization", "Bearer " + code}
	r.do("GET /api/v1/games", "", bearer...).expectProblem(t, 401, "unauthorized", "")
	if got := decode[struct{ Token string }](r.do("POST /api/v1/session", "", bearer...).body); got.Token != r.Token {
		t.Errorf("the code gave %q", got.Token)
	}
	r.do("POST /api/v1/session", "", bearer...).expectProblem(t, 401, "unauthorized", "lanspread open")
	if mode := must(os.Stat(filepath.Join(r.State, "gateway.json"))).Mode(); mode != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("gateway.json has the mode %v", mode)
	}
}

func TestLargeBodiesAreRefused(t *testing.T) {
	r := newRig(t, nil)
	padded := func(size int) string { return `{"name": "Ann"` + strings.Repeat(" ", size-15) + "}" }
	r.do("PATCH /api/v1/settings", padded(64<<10+1)).expectProblem(t, 413, "too_large", "64 KiB")
	ofUnknownLength := io.MultiReader(strings.NewReader(padded(64<<10 + 1)))
	fetch(r.URL, "PATCH /api/v1/settings", ofUnknownLength, "Authorization", "Bearer "+r.Token).expectProblem(t, 413, "too_large", "64 KiB")
	if r.Settings.Get().Name == "Ann" {
		t.Error("a refused body was applied")
	}
	if got := r.do("PATCH /api/v1/settings", padded(64<<10)); got.status != 200 {
		t.Errorf("a body at the limit gave %d %s", got.status, got.body)
	}
}

const pngHeader = "\x89PNG\r\n\x1a\n"

func TestCoversStayImages(t *testing.T) {
	r := newRig(t, nil)
	r.serveCovers(map[string]string{"png": pngHeader, "svg": `<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>`, "html": "<html>"})
	for _, id := range []string{"svg", "html", "none"} {
		r.do("GET /api/v1/games/"+id+"/cover", "").expectProblem(t, 404, "not_found", "no cover")
	}
	for hash, kept := range map[string]bool{"hash": true, "older": false} {
		got := r.do("GET /api/v1/games/png/cover?v="+hash, "")
		if string(got.body) != pngHeader || got.header.Get("Content-Type") != "image/png" || got.header.Get("X-Content-Type-Options") != "nosniff" ||
			strings.Contains(strings.Join(got.header.Values("Cache-Control"), ","), "no-store") == kept {
			t.Errorf("v=%s: got %q with %v", hash, got.body, got.header)
		}
	}
}

func TestSecretsStayIn(t *testing.T) {
	r := newRig(t, map[string]any{"party": "open sesame", "bus.url": "nats://user:sesame@127.0.0.1:1"})
	_, snapshot := r.subscribe("")
	for _, body := range [][]byte{
		snapshot.Data, r.do("GET /api/v1/settings", "").body, r.do("GET /api/v1/status", "").body, r.do("GET /api/v1/doctor", "").body,
		r.do("GET /metrics", "").body, r.do("PATCH /api/v1/settings", `{"party": "new sesame"}`).body,
		r.do("PATCH /api/v1/settings", `{"party": "cut sesame`).body,
	} {
		if len(body) == 0 || strings.Contains(string(body), "sesame") {
			t.Errorf("got %s", body)
		}
	}
	if !decode[client.Snapshot](snapshot.Data).Settings.HasParty || r.Settings.Get().Party != "new sesame" {
		t.Error("the passphrase is not reported as set, or was not changed")
	}
}
