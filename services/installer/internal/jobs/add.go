package jobs

import (
	"cmp"
	"context"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

const maxTitleLength = 200

func (j *job) add(ctx context.Context) error {
	source, err := j.sourceOf(j.op.Request)
	if err != nil {
		return err
	}
	if err := j.excludeInTurn(ctx); err != nil {
		return err
	}
	j.enter(contract.Packing)
	if err := j.seizeForPackage(ctx); err != nil {
		return err
	}
	pin, err := j.game.Add(ctx, source)
	if err != nil {
		return err
	}
	j.vouchFor(pin)
	f, err := j.game.Look()
	if f.Installed {
		j.game.Note("the install here is still the old one; update unpacks the new package")
	}
	return err
}

// sourceOf checks a request to add a folder, and tidies what was typed.
func (r *Runner) sourceOf(request contract.Request) (source txn.Source, err error) {
	invalid := func(format string, args ...any) (txn.Source, error) {
		return source, bus.Errorf(contract.Invalid, format, args...)
	}
	if err := gamedir.CheckID(request.ID); err != nil {
		return invalid("%v", err)
	}
	folder := request.Folder
	if folder == nil || !filepath.IsAbs(folder.Dir) {
		return invalid("add needs the full path of a folder")
	}
	source = txn.Source{
		Dir: filepath.Clean(folder.Dir), Title: strings.TrimSpace(folder.Title),
		Version: gamedir.ParseVersion([]byte(cmp.Or(folder.Version, time.Now().Format("20060102")))),
	}
	switch info, err := os.Stat(source.Dir); {
	case err != nil:
		return invalid("cannot read the folder to add: %v", err)
	case !info.IsDir():
		return invalid("%s is a file; add needs the folder that holds the game", source.Dir)
	case contains(source.Dir, r.Games) || contains(source.Dir, filepath.Join(r.Games, request.ID)):
		return invalid("%s would hold the new package itself; move the game to a folder outside %s first", source.Dir, r.Games)
	case source.Title == "" || utf8.RuneCountInString(source.Title) > maxTitleLength || strings.ContainsFunc(source.Title, unicode.IsControl):
		return invalid("the title needs 1 to %d characters on one line", maxTitleLength)
	case source.Version == "":
		return invalid("the version %.40q is not a date as YYYYMMDD", folder.Version)
	case folder.Program == "":
		return source, nil
	}
	program := folder.Program
	if inside, err := filepath.Rel(source.Dir, program); err == nil && filepath.IsAbs(program) {
		program = inside
	}
	source.Program = path.Clean(strings.ReplaceAll(program, `\`, "/"))
	if err := gamedir.CheckPath(source.Program); err != nil {
		return invalid("the program must lie inside the folder: %v", err)
	}
	return source, nil
}

// contains reports whether inner is the folder outer or lies in it, by whatever path.
func contains(outer, inner string) bool {
	outerInfo, err := os.Stat(outer)
	if err != nil {
		return false
	}
	if inner, err = filepath.EvalSymlinks(inner); err != nil {
		return false
	}
	for ; ; inner = filepath.Dir(inner) {
		if info, err := os.Stat(inner); err == nil && os.SameFile(info, outerInfo) {
			return true
		}
		if inner == filepath.Dir(inner) {
			return false
		}
	}
}
