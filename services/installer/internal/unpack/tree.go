package unpack

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const (
	isFolder    = -1
	maxWarnings = 100
)

// tree lays archives over each other to fill a plan.
type tree struct {
	*plan
	paths map[string]int32 // an index in Files, or isFolder
	// spellings maps the folded paths of earlier archives to theirs. Packages are
	// made on Windows, so a later DATA/map replaces Data/Map on every system.
	spellings map[string]string
}

func (t *tree) addSource(ctx context.Context, index int32) error {
	if index > 0 {
		t.spellings = make(map[string]string, len(t.paths))
		for _, dir := range t.Folders {
			t.spellings[gamedir.Fold(dir)] = dir
		}
		for i := range t.Files {
			t.spellings[gamedir.Fold(t.Files[i].Path)] = t.Files[i].Path
		}
	}
	s, before := t.sources[index], len(t.paths)
	for i := range s.Members {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := t.add(origin{source: index, member: int32(i), content: int32(i)}); err != nil {
			return archive.About(s.Members[i].Name, err)
		}
		if len(t.paths)-before > archive.MaxMembers { // with the folders that names only imply
			return archive.ErrTooManyMembers
		}
	}
	return nil
}

func (t *tree) add(o origin) error {
	s := t.sources[o.source]
	m := &s.Members[o.member]
	name, err := cleanPath(m.Name)
	switch {
	case m.Kind == archive.Superseded, m.Kind == archive.Folder && (name == "." || m.Name == "/"):
		return nil
	case err != nil:
		return err
	case name == ".":
		return ErrBadName
	case gamedir.IsOwn(name):
		t.skip(s, m, "Lanspread keeps that name for itself")
		return nil
	}
	file := File{Path: t.respell(name), Modified: m.Modified.Time()}
	target, inside := s.Targets[int(o.member)], true
	switch m.Kind {
	case archive.Folder:
		t.folderTimes[file.Path] = file.Modified
		return t.addFolder(file.Path)
	case archive.Symlink:
		o.content = none
		file.Link, inside = linkTarget(file.Path, target)
	case archive.HardLink, archive.Copy:
		if o.content, inside, err = t.findContent(o.source, target); err != nil {
			return err
		}
	}
	if !inside {
		t.skip(s, m, fmt.Sprintf("it links to %.300q, outside the install", target))
		return nil
	}
	if o.content != none {
		content := &s.Members[o.content]
		if file.Size = content.Size; content.HasCRC {
			file.Checksum = checksumOf(content.CRC)
		}
	}
	return t.addFile(file, o)
}

// findContent returns the member whose bytes the earlier file target has.
func (t *tree) findContent(source int32, target string) (member int32, inside bool, err error) {
	name, unsafe := cleanPath(target)
	if inside = unsafe == nil; !inside {
		return none, false, err
	}
	i, found := t.paths[t.respell(name)]
	if !found || i == isFolder || t.origins[i].source != source || t.origins[i].content == none {
		return none, true, archive.Damaged("it is a copy of %.300q, which is not in the archive", target)
	}
	return t.origins[i].content, true, nil
}

func (t *tree) addFile(file File, o origin) error {
	i, taken := t.paths[file.Path]
	switch {
	case !taken:
		t.paths[file.Path] = int32(len(t.Files))
		t.Files, t.origins = append(t.Files, file), append(t.origins, o)
	case i == isFolder:
		return errFileAndFolder(file.Path)
	case t.origins[i].source == o.source:
		return fmt.Errorf("%w: the archive also has %.300q", ErrCollision, t.member(int(i)).Name)
	default:
		t.Files[i], t.origins[i] = file, o
	}
	return t.addFolder(parent(file.Path))
}

func (t *tree) addFolder(name string) error {
	i, taken := t.paths[name]
	switch {
	case name == ".", taken && i == isFolder:
		return nil
	case taken:
		return errFileAndFolder(name)
	}
	err := t.addFolder(parent(name))
	t.paths[name], t.Folders = isFolder, append(t.Folders, name)
	return err
}

func errFileAndFolder(name string) error {
	return fmt.Errorf("%w: %.300q is both a file and a folder", ErrCollision, name)
}

func (t *tree) respell(name string) string {
	if _, exact := t.paths[name]; exact || t.spellings == nil {
		return name
	}
	if known, found := t.spellings[gamedir.Fold(name)]; found {
		return known
	}
	if slash := strings.LastIndexByte(name, '/'); slash >= 0 {
		return t.respell(name[:slash]) + name[slash:]
	}
	return name
}

func (p *plan) skip(s *source, m *archive.Member, reason string) {
	switch {
	case len(p.Warnings) < maxWarnings:
		p.Warnings = append(p.Warnings, fmt.Sprintf("%s: skipped %.300q: %s", filepath.Base(s.path), m.Name, reason))
	case len(p.Warnings) == maxWarnings:
		p.Warnings = append(p.Warnings, "more entries were skipped")
	}
}
