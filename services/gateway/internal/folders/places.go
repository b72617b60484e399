package folders

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

const (
	searchTimeout = 2 * time.Second
	// searchDepth finds D:\Games\LAN.
	searchDepth = 2
	searchWidth = 500
)

var kinds = []string{"eti", "games", "home", "drive"}

// Places lists the ETI folders that a short search finds, the games folder, the
// home folder and the drives.
func Places(ctx context.Context, games string) []client.Place {
	starts := []client.Place{{Kind: "games", Path: games}}
	if home, err := os.UserHomeDir(); err == nil {
		starts = append(starts, client.Place{Kind: "home", Path: home})
	}
	for _, drive := range drives() {
		starts = append(starts, client.Place{Kind: "drive", Path: drive})
	}
	return survey(ctx, starts)
}

// survey looks at all starts at once, and returns what it has when time is up.
func survey(ctx context.Context, starts []client.Place) []client.Place {
	ctx, cancel := context.WithTimeout(ctx, searchTimeout)
	defer cancel()
	var mu sync.Mutex
	places := []client.Place{}
	add := func(place client.Place) {
		place.Free, place.Total = spaceAt(place.Path)
		mu.Lock()
		defer mu.Unlock()
		known := slices.ContainsFunc(places, func(p client.Place) bool { return p.Kind == place.Kind && p.Path == place.Path })
		// A drive with no size is an empty card reader.
		if !known && (place.Total > 0 || place.Kind != "drive") {
			places = append(places, place)
		}
	}
	var all sync.WaitGroup
	for _, start := range starts {
		all.Go(func() {
			add(start)
			search(ctx, start.Path, add)
		})
	}
	go func() {
		all.Wait()
		cancel()
	}()
	<-ctx.Done()

	mu.Lock()
	defer mu.Unlock()
	return slices.SortedFunc(slices.Values(places), func(a, b client.Place) int {
		return cmp.Or(slices.Index(kinds, a.Kind)-slices.Index(kinds, b.Kind), b.Games-a.Games, cmp.Compare(a.Path, b.Path))
	})
}

// search goes level by level, so that the likeliest folders come first.
func search(ctx context.Context, top string, found func(client.Place)) {
	for level, depth := []string{top}, 0; depth <= searchDepth; depth++ {
		var next []string
		for _, dir := range level {
			if ctx.Err() != nil {
				return
			}
			children := subfolders(dir)
			if games, isETI := countGames(children); isETI {
				found(client.Place{Kind: "eti", Path: dir, Games: games})
			} else {
				next = append(next, children...)
			}
		}
		level = next
	}
}

func subfolders(dir string) (paths []string) {
	entries, _ := readSome(dir, searchWidth) // A folder that cannot be read holds nothing to suggest.
	for _, entry := range entries {
		if path := filepath.Join(dir, entry.Name()); entry.IsDir() && !isHidden(entry) && !isSystemFolder(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

func countGames(children []string) (games int, isETI bool) {
	for _, child := range children {
		if gamedir.Fold(filepath.Base(child)) == gamedir.LauncherDir {
			isETI = true
		} else if _, err := os.Stat(filepath.Join(child, gamedir.VersionFile)); err == nil {
			// Other programs have a version.ini too.
			if entries, _ := readSome(child, searchWidth); gamedir.StateOf(entries).HasArchive {
				games++
			}
		}
	}
	return games, isETI || games > 0
}
