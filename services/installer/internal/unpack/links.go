package unpack

import (
	"context"
	"errors"
	"path"
	"path/filepath"
	"slices"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// finish makes what needs the unpacked files: copies, links and folder times.
func (s *staging) finish(ctx context.Context) error {
	buffer := make([]byte, 256<<10)
	for i, o := range s.origins {
		if source := s.sources[o.source]; o.content != none && int(source.fileOf[o.content]) != i {
			if err := s.duplicate(ctx, i, int(source.fileOf[o.content]), buffer); err != nil {
				return source.about(archive.About(s.Files[i].Path, err))
			}
		}
	}
	if s.root == "" {
		return nil
	}
	if err := s.makeSymlinks(ctx, buffer); err != nil {
		return err
	}
	for _, dir := range s.Folders {
		if modified := s.folderTimes[dir]; !modified.IsZero() {
			if err := s.fsys.Chtimes(s.path(dir), modified); err != nil {
				return err
			}
		}
	}
	return nil
}

// duplicate gives the planned file i the content of the unpacked file from.
func (s *staging) duplicate(ctx context.Context, i, from int, buffer []byte) error {
	file, original := &s.Files[i], &s.Files[from]
	file.Size, file.Checksum = original.Size, original.Checksum
	defer s.progress.add(file.Size)
	if s.root == "" {
		return nil
	}
	// FAT and exFAT have no hard links, and a copy serves a game as well.
	if s.member(i).Kind == archive.HardLink && s.fsys.Link(s.path(original.Path), s.path(file.Path)) == nil {
		file.Modified = original.Modified
		return ctx.Err()
	}
	return s.copy(ctx, i, from, buffer)
}

func (s *staging) copy(ctx context.Context, i, from int, buffer []byte) (err error) {
	in, err := s.fsys.Open(s.path(s.Files[from].Path))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	out, err := s.create(i)
	if err != nil {
		return err
	}
	err = archive.CopyExactly(ctx, out, in, s.Files[i].Size, buffer, func(err error) error { return err })
	return errors.Join(err, s.close(i, out), ctx.Err())
}

func (s *staging) makeSymlinks(ctx context.Context, buffer []byte) error {
	var files map[string]int
	for i, o := range s.origins {
		link := &s.Files[i]
		if o.content != none {
			continue
		}
		err := errors.Join(ctx.Err(), s.fsys.Symlink(filepath.FromSlash(link.Link), s.path(link.Path)))
		if !disk.IsNoLinks(err) {
			if err != nil {
				return s.sources[o.source].about(archive.About(link.Path, s.explain(link.Path, err)))
			}
			continue
		}
		// Windows lets few users make links. A copy does for a link to a file.
		if files == nil {
			files = s.filesByPath()
		}
		from, isFile := files[path.Join(parent(link.Path), link.Link)]
		if !isFile {
			s.skip(s.sources[o.source], s.member(i), "links cannot be made here")
			link.Path = ""
			continue
		}
		link.Link, link.Size, link.Checksum = "", s.Files[from].Size, s.Files[from].Checksum
		if err := s.copy(ctx, i, from, buffer); err != nil {
			return s.sources[o.source].about(archive.About(link.Path, err))
		}
		files[link.Path] = i
	}
	s.Files = slices.DeleteFunc(s.Files, func(f File) bool { return f.Path == "" })
	return nil
}

func (s *staging) filesByPath() map[string]int {
	files := make(map[string]int, len(s.Files))
	for i := range s.Files {
		if s.Files[i].Link == "" {
			files[s.Files[i].Path] = i
		}
	}
	return files
}
