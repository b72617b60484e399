// Package catalog reads the ETI launcher's game.db and assets.eti, in all the
// shapes that their copies have, and bounds what any source says of a game.
package catalog

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/library/internal/sqlitefile"
)

// Limits of a catalog.
const (
	MaxGames = 20_000
	maxBytes = 64 << 20
)

// The only columns that are ever selected. The access keys are not among them.
var (
	genreColumns = []string{"genre_id", "genre_de", "genre_en", "genre_fr"}
	gameColumns  = []string{
		"game_id", "game_title", "game_release", "game_publisher", "game_maxplayers", "genre_id",
		"game_readme_de", "game_readme_en", "game_readme_fr",
	}
)

var (
	yearPattern   = regexp.MustCompile(`(19|20)[0-9][0-9]`)
	numberPattern = regexp.MustCompile(`[0-9]+`)
)

// Games is the content of a game.db.
type Games struct {
	ByID map[string]contract.Details
	// Skipped says why rows were left out.
	Skipped []string
}

// ReadGames reads the game.db at path, and changes nothing there.
func ReadGames(ctx context.Context, path string) (Games, error) {
	db, err := open(path)
	if err != nil {
		return Games{}, err
	}
	defer db.Close()
	genres := map[string]contract.Localized{}
	_, err = readTable(ctx, db, "genre", genreColumns, func(r row) { genres[r.number("genre_id")] = r.localized("genre_", asIs) })
	if err != nil {
		return Games{}, err
	}
	delete(genres, "")
	games := Games{ByID: map[string]contract.Details{}}
	found, err := readTable(ctx, db, "games", gameColumns, func(r row) {
		id := gamedir.Fold(strings.TrimSpace(r["game_id"]))
		if err := gamedir.CheckID(id); err != nil {
			games.Skipped = append(games.Skipped, err.Error())
			return
		}
		entry := contract.Entry{
			ID: id, Title: r["game_title"], Publisher: r["game_publisher"], Genre: genres[r.number("genre_id")],
			Year: largest(yearPattern.FindString(r["game_release"])), Players: largest(r["game_maxplayers"]),
			Origin: contract.FromCatalog,
		}
		games.ByID[id] = Clean(contract.Details{Entry: entry, Description: r.localized("game_readme_", withoutMarkup)})
	})
	if err == nil && !found {
		err = errors.New("it has no table games with a column game_id")
	}
	return games, err
}

func open(path string) (*sql.DB, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a file")
	case info.Size() > maxBytes:
		return nil, errors.New("it is larger than the limit of 64 MiB")
	}
	options := url.Values{"mode": {"ro"}, "_pragma": {"trusted_schema(off)"}}
	// An immutable file takes no lock and leaves nothing beside it, but hides a log.
	if log, err := os.Stat(path + "-wal"); err != nil || log.Size() == 0 {
		options.Set("immutable", "1")
	}
	return sqlitefile.Open(path, options)
}

// largest reads "2+" as 2 and "2-16" as 16.
func largest(text string) (most int) {
	for _, digits := range numberPattern.FindAllString(text, -1) {
		if number, err := strconv.Atoi(digits); err == nil {
			most = max(most, number)
		}
	}
	return most
}
