package unpack

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// plan is everything that a job will make, settled before the first write.
type plan struct {
	*Contents
	sources     []*source
	origins     []origin // one for each of Files
	folderTimes map[string]time.Time
}

// origin is where a planned file comes from.
type origin struct {
	source  int32
	member  int32 // the member of that name
	content int32 // the member with its bytes: another one for a copy or hard link, none for a symbolic link
}

func makePlan(ctx context.Context, fsys disk.FS, archives []string, only func(string) bool) (*plan, error) {
	p := &plan{Contents: &Contents{}, folderTimes: map[string]time.Time{}}
	members := 0
	for _, path := range archives {
		s, err := openSource(ctx, fsys, path)
		if err != nil {
			return nil, err
		}
		p.sources, members = append(p.sources, s), members+len(s.Members)
	}
	p.Files, p.origins = make([]File, 0, members), make([]origin, 0, members)
	t := tree{plan: p, paths: make(map[string]int32, members)}
	for i, s := range p.sources {
		if err := t.addSource(ctx, int32(i)); err != nil {
			return nil, s.about(err)
		}
	}
	if len(p.Files) == 0 {
		return nil, ErrNothingToUnpack
	}
	if only != nil {
		p.keepOnly(only)
	}
	for i, o := range p.origins {
		if s := p.sources[o.source]; o.content != none && s.fileOf[o.content] == none {
			s.fileOf[o.content] = int32(i)
		}
	}
	return p, nil
}

// keepOnly drops the other files, and the folders that none of the rest is in.
func (p *plan) keepOnly(wanted func(string) bool) {
	files, origins, folders := p.Files[:0], p.origins[:0], p.Folders[:0]
	needed := map[string]bool{".": true}
	for i, f := range p.Files {
		if !wanted(f.Path) {
			continue
		}
		files, origins = append(files, f), append(origins, p.origins[i])
		for dir := parent(f.Path); !needed[dir]; dir = parent(dir) {
			needed[dir] = true
		}
	}
	for _, dir := range p.Folders {
		if needed[dir] {
			folders = append(folders, dir)
		}
	}
	p.Files, p.origins, p.Folders = files, origins, folders
}

// result ends the plan, and frees the listings.
func (p *plan) result() *Contents {
	p.sources, p.origins = nil, nil
	collect(len(p.Files))
	return p.Contents
}

// member returns the archive's entry for the planned file i.
func (p *plan) member(i int) *archive.Member {
	return &p.sources[p.origins[i].source].Members[p.origins[i].member]
}
