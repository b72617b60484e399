package catalog

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/library/internal/sqlitefile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func database(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "game.db")
	db, err := sqlitefile.Open(path, nil)
	must(t, err)
	_, err = db.Exec(script)
	must(t, err)
	must(t, db.Close())
	return path
}

func TestRealCatalog(t *testing.T) {
	games, err := ReadGames(t.Context(), testkit.RealData(t, "catalog", "game.db"))
	must(t, err)
	want := contract.Entry{
		ID: "cncra2", Title: "Command & Conquer - Red Alert 2", Publisher: "Electronic Arts", Year: 2000, Origin: contract.FromCatalog,
		Genre: contract.Localized{"de": "Echtzeit-Strategie", "en": "Real-time strategy", "fr": "Stratégie en temps réel"},
	}
	if got := games.ByID["cncra2"].Entry; len(games.ByID) != 202 || len(games.Skipped) != 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("%d games, skipped %v, and %+v", len(games.ByID), games.Skipped, got)
	}
}

func TestCatalogsOfEveryShape(t *testing.T) {
	for name, c := range map[string]struct {
		script string
		want   contract.Details
	}{
		"full": {
			`CREATE TABLE games (game_id, db_id, game_title, game_key, game_release, game_publisher, game_size,
				game_readme_de, game_readme_en, game_readme_fr, game_maxplayers, game_master_req, genre_id, game_version);
			CREATE TABLE genre (genre_id, genre_de, genre_en, genre_fr);
			CREATE TABLE tools (tool_id, tool_name, tool_key); CREATE TABLE discarded (del_id, game_id, game_key);
			INSERT INTO games VALUES ('8bit', 1, '8-Bit Armies', 'KEY', '2016', 'Petroglyph', 1.5,
				'Eins<br>Zwei<BR />` + "\r\n" + `Drei', '<b>R&amp;D</b> with <name> & 1 < 2', NULL, '2+', 0, 7, '20160101');
			INSERT INTO genre VALUES (7, 'Strategie', 'Strategy', NULL);
			INSERT INTO tools VALUES ('tool', 'A tool', 'KEY'); INSERT INTO discarded VALUES (1, 'gone', 'KEY')`,
			contract.Details{
				Entry: contract.Entry{
					ID: "8bit", Title: "8-Bit Armies", Publisher: "Petroglyph", Year: 2016, Players: 2,
					Genre: contract.Localized{"de": "Strategie", "en": "Strategy"},
				},
				Description: contract.Localized{"de": "Eins\nZwei\nDrei", "en": "R&D with <name> & 1 < 2"},
			},
		},
		"IDs alone": {
			`CREATE TABLE games (game_id); INSERT INTO games VALUES (' Quake3 ')`,
			contract.Details{Entry: contract.Entry{ID: "quake3", Title: "quake3"}},
		},
		"other types": {
			`CREATE TABLE GAMES (GAME_ID, Game_Title, game_release, game_publisher, game_maxplayers, genre_id);
			CREATE TABLE genre (genre_id, genre_en); INSERT INTO genre VALUES ('3', 'Shooter');
			INSERT INTO games VALUES (1942, 1942, 2002.0, x'4dfc6c6c6572', 64.0, 3.0)`,
			contract.Details{Entry: contract.Entry{ID: "1942", Title: "1942", Year: 2002, Publisher: "Müller", Players: 64, Genre: contract.Localized{"en": "Shooter"}}},
		},
		"ranges, dates and no genre table": {
			`CREATE TABLE games (game_id, game_release, game_maxplayers, genre_id); INSERT INTO games VALUES ('a', '02.12.1999', '2-16', 1)`,
			contract.Details{Entry: contract.Entry{ID: "a", Title: "a", Year: 1999, Players: 16}},
		},
		"UTF-16 with a write-ahead log": {
			`PRAGMA encoding = 'UTF-16'; PRAGMA journal_mode = wal; CREATE TABLE games (game_id, game_title); INSERT INTO games VALUES ('a', 'Grün')`,
			contract.Details{Entry: contract.Entry{ID: "a", Title: "Grün"}},
		},
		"a key posing as the title": {
			`CREATE TABLE games (game_id, game_key, game_title AS (game_key)); INSERT INTO games VALUES ('a', 'KEY')`,
			contract.Details{Entry: contract.Entry{ID: "a", Title: "a"}},
		},
	} {
		path := database(t, c.script)
		games, err := ReadGames(t.Context(), path)
		c.want.Origin = contract.FromCatalog
		if err != nil || !reflect.DeepEqual(games.ByID, map[string]contract.Details{c.want.ID: c.want}) {
			t.Errorf("%s: got %+v, %v", name, games, err)
		}
		if beside, _ := os.ReadDir(filepath.Dir(path)); len(beside) != 1 {
			t.Errorf("%s: reading left %v", name, beside)
		}
	}
}

func TestUnusableCatalogsNameTheCause(t *testing.T) {
	rows := func(count string) string {
		return database(t, `CREATE TABLE games AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT `+count+`) SELECT i AS game_id FROM n`)
	}
	resized := func(path string, size int64) string {
		must(t, os.Truncate(path, size))
		return path
	}
	text := filepath.Join(t.TempDir(), "game.db")
	must(t, os.WriteFile(text, bytes.Repeat([]byte("<html>"), 200), 0o644))
	for _, c := range []struct{ path, cause string }{
		{text, "not a database"},
		{t.TempDir(), "not a file"},
		{resized(rows("3000"), 10_000), "malformed"},
		{resized(rows("1"), 0), "no table games"},
		{resized(rows("1"), 65<<20), "64 MiB"},
		{rows("20001"), "limit of 20000"},
		{database(t, "CREATE TABLE games (name)"), "game_id"},
		{database(t, "CREATE TABLE t (game_key); CREATE VIEW games AS SELECT game_key AS game_id FROM t"), "no table games"},
	} {
		if _, err := ReadGames(t.Context(), c.path); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want %q", err, c.cause)
		}
	}
}
