package demo

import (
	"archive/zip"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	_ "modernc.org/sqlite" // The catalog's driver.

	"github.com/lanspread/lanspread/pkg/gamedir"
)

type sample struct {
	id, title, genre, about  string
	year, players, megabytes int
}

var samples = []sample{
	{"cablerush", "Cable Rush", "Racing", "Race packets through a tangle of patch cables.", 2004, 8, 48},
	{"pizzasiege", "Pizza Siege", "Strategy", "Hold the kitchen until the last slice is gone.", 2001, 6, 24},
	{"nightshift", "Night Shift Arena", "Shooter", "Fast rounds for the hours after midnight.", 1999, 16, 32},
	{"pingpongpanic", "Ping Pong Panic", "Sports", "Table tennis where the lag is part of the rules.", 2010, 4, 4},
}

const startScript = "@echo Hello %4. This sample stands in for the game %2.\r\n@pause\r\n"

// writeSamples fills a games folder as the ETI launcher would.
func writeSamples(ctx context.Context, games string) error {
	for _, game := range samples {
		if err := game.write(filepath.Join(games, game.id)); err != nil {
			return err
		}
	}
	return writeCatalog(ctx, filepath.Join(games, gamedir.LauncherDir, "update"))
}

func (s sample) write(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	archive, err := os.Create(filepath.Join(dir, s.id+".eti"))
	if err != nil {
		return err
	}
	return errors.Join(
		s.pack(archive), archive.Close(),
		os.WriteFile(filepath.Join(dir, gamedir.StartScript), []byte(startScript), 0o644),
		os.WriteFile(filepath.Join(dir, gamedir.VersionFile), []byte("20260101"), 0o644),
	)
}

// pack writes one level of random bytes for each megabyte.
func (s sample) pack(out io.Writer) error {
	archive := zip.NewWriter(out)
	for level := range s.megabytes {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: fmt.Sprintf("levels/%02d.pak", level+1), Method: zip.Store})
		if err != nil {
			return err
		}
		if _, err := io.CopyN(member, rand.Reader, 1e6); err != nil {
			return err
		}
	}
	return archive.Close()
}

func writeCatalog(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	db, err := sql.Open("sqlite", filepath.Join(dir, "game.db"))
	if err != nil {
		return err
	}
	defer db.Close()
	if _, err := db.ExecContext(ctx, `
		CREATE TABLE genre (genre_id, genre_en);
		CREATE TABLE games (game_id, game_title, game_readme_en, game_release, game_maxplayers, genre_id)`); err != nil {
		return err
	}
	for i, game := range samples {
		if _, err := db.ExecContext(ctx, "INSERT INTO genre VALUES (?, ?)", i+1, game.genre); err != nil {
			return err
		}
		if _, err := db.ExecContext(ctx, "INSERT INTO games VALUES (?, ?, ?, ?, ?, ?)", game.id, game.title, game.about, game.year, game.players, i+1); err != nil {
			return err
		}
	}
	return nil
}
