package cli

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/services/gateway"
)

const hostile = "Ünï 🎮\x1b]0;title\a\x1b[2J\u009b31m\r\nforged\tline\x7f\u202e\u2028"

func TestEveryCommandHasHelpAndAManualEntry(t *testing.T) {
	manual, err := os.ReadFile("../../../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range Commands() {
		if cmd.Short == "" || !strings.Contains(cmd.Example, "lanspread "+cmd.Name()) || !strings.Contains(string(manual), "| `"+cmd.Name()) {
			t.Errorf("%s lacks a summary, an example or its row in docs/commands.md", cmd.Name())
		}
	}
}

// The services clean what peers send. Here they are played, and clean nothing.
func TestControlCharactersNeverReachTheTerminal(t *testing.T) {
	node := servicetest.New(t, nil)
	contract.Catalog.Own(node.Bus, map[string]contract.Entry{"quake3": {ID: "quake3", Title: hostile}})
	contract.Offers.Own(node.Bus, map[string]contract.Offer{"quake3": {PeerCount: 1, LatestVersion: hostile}})
	contract.Peers.Own(node.Bus, map[string]contract.Peer{"abcd1": {PeerID: "abcd1", Name: hostile}})
	contract.Operations.Own(node.Bus, nil)
	contract.Outcomes.Own(node.Bus, map[string]contract.Outcome{"t": {Ticket: "t", Notes: []string{hostile}, Error: &bus.Error{Code: bus.Failed, Message: hostile}}})
	reply(node.Bus, contract.Submit, contract.Ticket{Ticket: "t"})
	reply(node.Bus, contract.Trust, contract.Peer{Name: hostile})
	reply(node.Bus, contract.Play, contract.Started{Notes: []string{hostile}})
	reply(node.Bus, contract.Ping(contract.Library), contract.Health{})
	reply(node.Bus, contract.Diagnose(contract.Library), []contract.Finding{{Message: hostile, Remedy: hostile}})
	node.Start(contract.Gateway, gateway.Run)

	for _, line := range []string{"list", "peers", "doctor", "install quake3", "play quake3", "trust abcd"} {
		for _, flag := range []string{"--json=false", "--json"} {
			expectHarmless(t, line+" "+flag, run(t, node.State, line, flag))
		}
	}
	expectHarmless(t, "completion", strings.ReplaceAll(run(t, node.State, "__complete install", "qu"), "quake3\t", ""))
	var games []client.Game
	if err := json.NewDecoder(strings.NewReader(run(t, node.State, "list", "--json"))).Decode(&games); err != nil || games[0].Title != hostile {
		t.Errorf("JSON changed the title: %+v, %v", games, err)
	}

	var out strings.Builder
	data, _ := json.Marshal(client.Change[client.Operation]{Changed: []client.Operation{{Waiting: hostile}}})
	for _, asJSON := range []bool{false, true} {
		if err := (invocation{out: &out, json: asJSON}).printEvent(client.Event{Name: "operations", Data: data}); err != nil {
			t.Fatal(err)
		}
	}
	expectHarmless(t, "events", out.String())
}

func reply[Request, Reply any](conn *bus.Conn, method bus.Method[Request, Reply], answer Reply) {
	method.Handle(conn, func(context.Context, Request) (Reply, error) { return answer, nil })
}

// run returns a command's output, and then its error output.
func run(t *testing.T, state, line, last string) string {
	root := &cobra.Command{Use: "lanspread", SilenceUsage: true}
	root.PersistentFlags().String("state", state, "")
	root.AddCommand(Commands()...)
	var out, errOut strings.Builder
	root.SetOut(&out)
	root.SetErr(&errOut)
	root.SetArgs(append(strings.Fields(line), last))
	_ = root.ExecuteContext(t.Context()) // Cobra prints it.
	return out.String() + errOut.String()
}

func expectHarmless(t *testing.T, what, output string) {
	t.Helper()
	controls := strings.ContainsFunc(output, func(r rune) bool { return r != '\n' && unicode.IsControl(r) || r == '\u202e' || r == '\u2028' })
	if controls || strings.Contains(output, "\nforged") || !strings.Contains(output, "Ünï 🎮") {
		t.Errorf("%s printed %q", what, output)
	}
}

func TestChoosePeerNeverGuesses(t *testing.T) {
	const seed, absent = "aaaa1111-0000-8000-8000-000000000000", "eeee1111-0000-8000-8000-000000000000"
	peers := []client.Peer{
		{PeerID: seed, Name: "Seed", Label: "Seed"},
		{PeerID: "bbbb1111", Name: "Ann", Label: "Ann (bbbb)"}, {PeerID: "cccc1111", Name: "Ann", Label: "Ann (cccc)"},
		{PeerID: "dddd1111", Name: seed}, {PeerID: "dddd2222", Name: absent}, {PeerID: "dddd3333", Name: "aaaa"},
	}
	for typed, want := range map[string]string{
		"seed": seed, seed: seed, "AAAA1": seed, "Ann (cccc)": "cccc1111",
		"Ann": "several", "aaaa": "several", absent: "no peer", "Sead": `did you mean "seed"`, "b": "no peer", "": "no peer",
	} {
		peer, err := choosePeer(peers, typed, false)
		if peer.PeerID != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %q, %v; want %s", typed, peer.PeerID, err, want)
		}
	}
}

func TestProgramPathAsAShellCompletesIt(t *testing.T) {
	t.Chdir(t.TempDir())
	dir, _ := filepath.Abs("game")
	if err := errors.Join(os.MkdirAll("game/bin", 0o755), os.WriteFile("game/bin/run.exe", nil, 0o644), os.WriteFile("other.exe", nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	for typed, want := range map[string]string{
		"bin/run.exe": "bin/run.exe", "game/bin/run.exe": "bin/run.exe", filepath.Join(dir, "bin", "run.exe"): "bin/run.exe",
		"other.exe": "other.exe", "absent.exe": "absent.exe", "": "",
	} {
		if got := inside(dir, typed); got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}
