package config

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/lanspread/lanspread/pkg/testkit"
)

func save(t *testing.T, state, content string) {
	t.Helper()
	if err := os.WriteFile(filePath(state), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, state, content string, args ...string) (*Live, error) {
	t.Helper()
	save(t, state, content)
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	AddFlags(flags)
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	return Open(state, flags)
}

func TestFlagsBeatVariablesBeatTheFile(t *testing.T) {
	t.Setenv("LANSPREAD_NAME", "variable")
	t.Setenv("LANSPREAD_TRANSFER_RELAY", "false")
	t.Setenv("LANSPREAD_PARTY", "variable")
	state := t.TempDir()
	live, err := open(t, state, "name: file\nparty: file\nlane: QUIC\ncatalog: eti.db\nhttp: 8080", "--name=flag", "--peer=seed", "--peer=[::1]:9", "--no-mdns")
	if err != nil {
		t.Fatal(err)
	}
	s := live.Get()
	got := []any{s.Name, s.Party, s.Lane, s.Transfer.Relay, s.Catalog.FromPeers, s.NoMDNS, s.Peers, s.HTTP, s.Catalog.File, s.Games}
	want := []any{"flag", "variable", "quic", false, true, true, []string{"seed:7478", "[::1]:9"}, "127.0.0.1:8080", filepath.Join(state, "eti.db"), filepath.Join(state, "games")}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFileAsPeopleSaveIt(t *testing.T) {
	const clean = "name: Jörg\nparty: 007\ntransfer:\n  relay: no\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	ansi, _ := charmap.Windows1252.NewEncoder().String(clean)
	for form, content := range map[string]string{
		"clean": clean, "UTF-16": utf16, "ANSI": ansi,
		"BOM and CRLF":    "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"tabs":            strings.ReplaceAll(clean, "  ", "\t"),
		"no-break spaces": strings.ReplaceAll(clean, " ", "\u00A0"),
		"dotted":          "Name: ' Jörg '\nparty: \"007\"\ntransfer.relay: Off\ngames:\n",
	} {
		live, err := open(t, t.TempDir(), content)
		if s := live.Get(); err != nil || s.Name != "Jörg" || s.Party != "007" || s.Transfer.Relay {
			t.Errorf("%s: %+v, %v", form, s, err)
		}
	}
}

func TestWindowsPathInAnyQuoting(t *testing.T) {
	for typed, want := range map[string]string{
		`D:\Games`: `D:\Games`, `'D:\Games'`: `D:\Games`, `"D:\Games"`: `D:\Games`, `"D:\\Games"`: `D:\Games`, `“D:\Games”`: `D:\Games`,
		`"D:\temp\new" # fast disk`: `D:\temp\new`, `"D:\Jo's\"`: `D:\Jo's`, `"\\nas\games"`: `\\nas\games`,
	} {
		live, err := open(t, t.TempDir(), "games: "+typed)
		if runtime.GOOS == "windows" {
			if got := live.Get().Games; err != nil || strings.TrimSuffix(got, `\`) != want {
				t.Errorf("%s: got %q, %v", typed, got, err)
			}
		} else if err == nil || !strings.Contains(err.Error(), "line 1: games: "+want) {
			t.Errorf("%s: %v", typed, err)
		}
	}
}

func TestMistakesNameTheLineAndTheRemedy(t *testing.T) {
	for content, want := range map[string]string{
		"name: a\ngmaes: x":                  `line 2: there is no setting "gmaes"; did you mean games?`,
		"transfer:\n  realy: true":           "line 2: there is no setting \"transfer.realy\"; did you mean transfer.relay?",
		"relay: false":                       "did you mean transfer.relay?",
		"name: a\nname: b":                   "line 2: name is set on line 1 too",
		"lane: quic\nname: \xCF\xE0\xE7\xE0": "line 2: its letters are in an encoding that cannot be told",
		"name: Jörg\nparty: J\xF6rg":         "line 1: its letters",
		"```yaml\nname: a":                   "line 1: found character",
		"name=a":                             "line 1: write each setting as `key: value`",
		"name: a\nparty: b: c":               "line 2: mapping values are not allowed",
		"name: [x]":                          "line 1: name: it takes one plain value",
		`name: "a\tb"`:                       "line 1: name: it has a control character",
		"library:\n  hash_workers: 9":        "line 2: library.hash_workers: \"9\" is not a whole number from 1 to 4",
		"transfer.upload_mbit: 5 MB":         "not a plain number of Mbit/s",
		"peers: [http://seed]":               "is not an address",
		"schema_version: 2\nnovel: 1":        "newer Lanspread",
		strings.Repeat("#", 2<<20):           "limit of 1 MiB",
	} {
		if _, err := open(t, t.TempDir(), content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", content, err, want)
		}
	}
	_, err := open(t, t.TempDir(), "", "--lane=tcp")
	if _, ok := errors.AsType[UsageError](err); !ok {
		t.Errorf("a wrong flag gave %v", err)
	}
}

func TestUpdateKeepsCommentsAndRefusesAsAWhole(t *testing.T) {
	for _, before := range []string{"# ours\nname: Old # who\ncatalog: eti.db\ntransfer:\n", "# ours\n# who\n"} {
		state := t.TempDir()
		live, err := open(t, state, before, "--lane=quic")
		if err != nil {
			t.Fatal(err)
		}
		const name = `A&B "x": 100% \t #`
		if err := live.Update(map[string]any{"name": name, "transfer.upload_mbit": 2.5, "catalog.from_peers": false, "peers": []string{"a", "b:1"}}); err != nil {
			t.Fatal(err)
		}
		for _, wrong := range []map[string]any{{"name": "New", "party": "\x1B"}, {"name": "New", "lane": "auto"}, {"nmae": "New"}} {
			if live.Update(wrong) == nil {
				t.Errorf("%v was accepted", wrong)
			}
		}
		reopened, err := Open(state, nil)
		if s := reopened.Get(); err != nil || s.Name != name || s.Transfer.UploadMbit != 2.5 || s.Catalog.FromPeers || len(s.Peers) != 2 {
			t.Errorf("reopened as %+v, %v", s, err)
		}
		if stored, _ := os.ReadFile(filePath(state)); !strings.Contains(string(stored), "# ours") || !strings.Contains(string(stored), "# who") {
			t.Errorf("comments are lost:\n%s", stored)
		}
	}
}

func TestEditsApplyAndABrokenOneKeepsTheLastGoodSettings(t *testing.T) {
	state := t.TempDir()
	live, err := open(t, state, "name: First")
	if err != nil {
		t.Fatal(err)
	}
	go live.Watch(t.Context())
	save(t, state, "nmae: Second")
	testkit.Eventually(t, "the mistake is reported", func() bool { return live.Err() != nil })
	settings, changed := live.Current()
	if settings.Name != "First" {
		t.Errorf("name became %q", settings.Name)
	}
	save(t, state, "name: Third")
	<-changed
	if live.Get().Name != "Third" || live.Err() != nil {
		t.Errorf("got %q, %v", live.Get().Name, live.Err())
	}
}
