package gateway_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestEveryErrorIsAProblem(t *testing.T) {
	r := newRig(t, nil)
	reply(r.Bus, contract.Submit, contract.Ticket{}, bus.Errorf(contract.NoSource, "no peer has it"))
	reply(r.Bus, contract.Play, contract.Started{}, bus.Errorf(contract.NeedsElevation, "it writes to HKLM"))
	for _, c := range []struct {
		route, body  string
		status       int
		code, detail string
	}{
		{"GET /nothing", "", 404, "not_found", "openapi.json"},
		{"DELETE /games", "", 405, "invalid", "GET"},
		{"GET /games?all=perhaps", "", 422, "invalid", "query.all"},
		{"POST /operations", "", 400, "invalid", "body"},
		{"POST /operations", "{", 400, "invalid", "JSON"},
		{"POST /operations", `{"id": "quake3", "action": "explode"}`, 422, "invalid", "body.action"},
		{"POST /operations", `{"id": "quake3", "action": "uninstall", "prge": true}`, 422, "invalid", "prge"},
		{"POST /operations", `{"id": "quake3", "action": "install"}`, 409, "no_source", "no peer has it"},
		{"POST /games/quake3/play", "", 409, "needs_elevation", "HKLM"},
		{"POST /games/quake3/open", "", 409, "refused", "no folder"},
		{"POST /rescan", "", 503, "unavailable", "library"},
		{"GET /operations/absent", "", 404, "not_found", "absent"},
		{"GET /folders?path=relative", "", 422, "invalid", "full path"},
	} {
		r.do(filled.Replace(c.route), c.body).expectProblem(t, c.status, c.code, c.detail)
	}
}

func TestManualListsEveryRoute(t *testing.T) {
	r := newRig(t, nil)
	manual := string(must(os.ReadFile("../../docs/api.md")))
	for _, route := range r.routes() {
		if !strings.Contains(manual, "`"+route+"`") && !strings.Contains(manual, "`"+route+"?") {
			t.Errorf("docs/api.md lacks %s", route)
		}
	}
}

func TestDocumentLetsAnswersGrow(t *testing.T) {
	r := newRig(t, nil)
	schemas := decode[struct {
		Components struct {
			Schemas map[string]struct{ AdditionalProperties bool }
		}
	}](r.do("GET /api/v1/openapi.json", "").body).Components.Schemas
	if !schemas["Game"].AdditionalProperties || !schemas["Problem"].AdditionalProperties || schemas["Request"].AdditionalProperties {
		t.Errorf("got %+v", schemas)
	}
}

func TestSettingsChangeWholeOrNotAtAll(t *testing.T) {
	r := newRig(t, map[string]any{"name": "Ann"})
	file := filepath.Join(r.State, "identity.json")
	for body, detail := range map[string]string{
		`{"name": "Bob", "language": "xx"}`:                          "language",
		`{"name": "Bob", "transfer.rely": false}`:                    "did you mean transfer.relay",
		`{"name": "Bob", "bus.url": "nats://127.0.0.1:1"}`:           "no setting",
		`{"name": "Bob\u001b[2J"}`:                                   "control character",
		`{"name": {"first": "Bob"}}`:                                 "name",
		`{"name": "Bob", "games": ` + strconv.Quote(file+"/x") + `}`: "is a file",
	} {
		r.do("PATCH /api/v1/settings", body).expectProblem(t, 422, "invalid", detail)
		if name := r.Settings.Get().Name; name != "Ann" {
			t.Fatalf("%s changed the name to %q", body, name)
		}
	}
	// Whatever is read can be written back.
	values := must(r.api.Settings(t.Context())).Values
	values["name"], values["transfer.upload_mbit"], values["peers"] = `A&B "x" 100%`, 1e6, []string{"127.0.0.1"}
	must(r.api.Configure(t.Context(), values))
	if got := r.Settings.Get(); got.Name != `A&B "x" 100%` || got.Transfer.UploadMbit != 1e6 || got.Peers[0] != "127.0.0.1:7478" {
		t.Errorf("got %+v", got)
	}
}

func TestFirstStartEndsWithAChoice(t *testing.T) {
	r := newRig(t, nil)
	if err := os.Remove(filepath.Join(r.State, "config.yaml")); err != nil {
		t.Fatal(err)
	}
	must(0, r.Settings.Update(map[string]any{"http": "127.0.0.1:0"}))
	if !must(r.api.Status(t.Context())).FirstStart {
		t.Error("a node with no choices is not at its first start")
	}
	must(r.api.Configure(t.Context(), map[string]any{"language": "fr"}))
	if must(r.api.Status(t.Context())).FirstStart {
		t.Error("the first start outlasted a choice")
	}
}

func TestDoctorGathersWorstFirst(t *testing.T) {
	r := newRig(t, nil)
	r.installer.Close()
	installer := r.Connect()
	reply(installer, contract.Ping(contract.Installer), contract.Health{Version: "older"}, nil)
	reply(installer, contract.Diagnose(contract.Installer), []contract.Finding{{Code: "space", Severity: contract.Info}}, nil)
	must(0, os.WriteFile(filepath.Join(r.State, "config.yaml"), []byte("nmae: Ann\n"), 0o600))
	if r.Settings.Update(nil) == nil {
		t.Fatal("the broken file was accepted")
	}
	testkit.Eventually(t, "doctor has all three findings in order", func() bool {
		return codes(must(r.api.Doctor(t.Context()))) == "config_file mixed_versions space"
	})
	installer.Close()
	if got := must(r.api.Doctor(t.Context())); codes(got) != "service_down config_file" || got[0].Subject != "installer" || !strings.Contains(got[1].Message, "line 1") {
		t.Errorf("got %+v", got)
	}
}

func codes(findings []client.Finding) string {
	var codes []string
	for _, finding := range findings {
		codes = append(codes, finding.Code)
	}
	return strings.Join(codes, " ")
}

func TestMetricsAndReadiness(t *testing.T) {
	r := newRig(t, nil)
	reply(r.Bus, contract.GetTraffic, contract.Traffic{BytesSent: 7, GateQuestions: 4, GateRefusals: 3, GateSeconds: 0.5}, nil)
	r.peers.Put("p1", contract.Peer{PeerID: "p1"})
	r.operations.Put("quake3", contract.Operation{ID: "quake3", Phase: contract.Installing})
	r.outcomes.Replace(map[string]contract.Outcome{"a": {}, "b": {Error: &bus.Error{Code: bus.Failed}}, "c": {Error: &bus.Error{Code: contract.Cancelled}}})
	scrape := func() string { return string(r.do("GET /metrics", "").body) }
	testkit.Eventually(t, "the failure is counted", func() bool { return strings.Contains(scrape(), "lanspread_operations_failed_total 1\n") })
	got := scrape()
	for _, want := range []string{
		"sent_bytes_total 7", "gate_refusals_total 3", "gate_duration_seconds_sum 0.5", "gate_duration_seconds_count 4", "peers 1",
		`operations{phase="installing"} 1`, "operations_succeeded_total 1", `games{state="catalog"} 1`, `service_up{service="installer"} 1`, "hash_done_bytes 0",
	} {
		if !strings.Contains(got, "\nlanspread_"+want+"\n") {
			t.Errorf("the metrics lack %s", want)
		}
	}
	if ready := fetch(r.URL, "GET /readyz", nil); ready.status != 200 {
		t.Errorf("a whole node is ready with %d", ready.status)
	}

	r.installer.Close()
	if got := scrape(); !strings.Contains(got, `service_up{service="installer"} 0`) || strings.Contains(got, "lanspread_operations") {
		t.Errorf("without installer the metrics are\n%s", got)
	}
	alive, ready := fetch(r.URL, "GET /healthz", nil), fetch(r.URL, "GET /readyz", nil)
	if alive.status != 200 || ready.status != 503 || len(alive.body)+len(ready.body) > 0 {
		t.Errorf("without installer: health %d %s, readiness %d %s", alive.status, alive.body, ready.status, ready.body)
	}
}
