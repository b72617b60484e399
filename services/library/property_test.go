package library

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/sqlitefile"
)

// dumpIndex prints all that a closed index says of games, but for keys and tokens.
func dumpIndex(t testing.TB, path string) string {
	t.Helper()
	db, err := sqlitefile.Open(path, nil)
	must(t, err)
	defer db.Close()
	var dump string
	must(t, db.QueryRow(`SELECT coalesce(group_concat(line, char(10)), '') FROM (
		SELECT id || json_remove(record, '$.token') AS line FROM games
		UNION ALL SELECT concat_ws(' ', id, path, disk_path, size, mod_time, iif(record ->> 'downloaded', state, ''))
			FROM files LEFT JOIN games ON key = game
		UNION ALL SELECT concat_ws(' ', id, path, size, mod_time, hex(chunks))
			FROM hashes LEFT JOIN games ON key = game WHERE coalesce(record ->> 'downloaded', true)
		ORDER BY line)`).Scan(&dump))
	return dump
}

// crash leaves the index as a kill or a power cut would at some moment since the
// start: with any prefix of its write-ahead log.
func (p *pc) crash(random *rand.Rand) {
	p.t.Helper()
	database, err := os.ReadFile(p.indexPath())
	must(p.t, err)
	log, _ := os.ReadFile(p.indexPath() + "-wal") // There is none before the first write.
	p.stop()
	must(p.t, os.WriteFile(p.indexPath(), database, 0o644))
	must(p.t, os.WriteFile(p.indexPath()+"-wal", log[:random.IntN(len(log)+1)], 0o644))
}

// history changes a games folder at random, and knows what it holds.
type history struct {
	*pc
	random   *rand.Rand
	packages map[string]files
	writes   int
}

var (
	someIDs   = []string{"a", "b", "c"}
	somePaths = []string{"version.ini", "version.ini", "main.eti", "x.cmd", "server/y", "server/deep/z"}
)

func (h *history) change() {
	id, other := someIDs[h.random.IntN(3)], someIDs[h.random.IntN(3)]
	path := somePaths[h.random.IntN(len(somePaths))]
	switch h.writes++; h.random.IntN(10) {
	case 0:
		must(h.t, os.RemoveAll(h.path(id)))
		delete(h.packages, id)
	case 1:
		if h.packages[id] != nil && h.packages[other] == nil {
			must(h.t, os.RemoveAll(h.path(other)))
			must(h.t, os.Rename(h.path(id), h.path(other)))
			h.packages[other] = h.packages[id]
			delete(h.packages, id)
		}
	case 2:
		must(h.t, os.RemoveAll(h.path(id, path)))
		delete(h.packages[id], path)
	case 3:
		h.write(id, files{"local/save": "x", "Thumbs.db": "x"})
	case 4:
		must(h.t, os.RemoveAll(h.path(id, "local")))
	default:
		h.put(id, path)
	}
}

func (h *history) put(id, path string) {
	// No two contents have one size, so a rename cannot swap them under one stamp.
	content := strings.Repeat(string(rune('a'+h.writes%26)), h.random.IntN(3)*chunk+h.writes)
	if path == "version.ini" {
		content = fmt.Sprintf("%d0101%*s", 2000+h.random.IntN(20), h.writes, "")
	}
	h.write(id, files{path: content})
	h.packages[id] = h.packages[id].with(files{path: content})
}

// endUnaided makes one change to each game that only the watcher can report: the
// restart has ended all repeated walks, and the fallback scan is minutes away.
func (h *history) endUnaided() {
	h.settle()
	h.start().idle()
	for _, id := range someIDs {
		h.writes++
		switch kind := h.random.IntN(3); {
		case kind == 0 || h.packages[id]["version.ini"] == "":
			h.put(id, "version.ini")
		case kind == 1:
			h.put(id, "main.eti")
		default:
			must(h.t, os.RemoveAll(h.path(id)))
			delete(h.packages, id)
			h.gone(id)
		}
	}
}

func (h *history) settle() string {
	h.t.Helper()
	for _, id := range slices.Sorted(maps.Keys(h.packages)) {
		if h.packages[id]["version.ini"] != "" {
			h.offers(id, h.packages[id])
		}
	}
	shown := fmt.Sprint(h.idle().games.Rows())
	h.stop()
	return shown + "\n" + dumpIndex(h.t, h.indexPath())
}

// LIBRARY_HISTORIES=500 makes a long run. A history's number is its seed.
func TestIndexEqualsAScanFromNothingAfterAnyHistory(t *testing.T) {
	t.Parallel()
	histories, err := strconv.Atoi(cmp.Or(os.Getenv("LIBRARY_HISTORIES"), "6"))
	must(t, err)
	for seed := range histories {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			h := &history{pc: newPC(t, someIDs...).start(), random: rand.New(rand.NewPCG(uint64(seed), 4)), packages: map[string]files{}}
			var latest uint64
			for range 50 {
				switch h.random.IntN(14) {
				case 0:
					h.crash(h.random)
					h.change()
					h.start()
				case 1:
					_, _ = call(h.pc, contract.Rescan, contract.RescanRequest{Rebuild: h.random.IntN(2) == 0}) // It may be busy.
				case 2, 3:
					time.Sleep(time.Duration(h.random.IntN(40)) * time.Millisecond) // Lets hashing get to any point.
				default:
					h.change()
				}
				now := h.revision().Rev
				expect(t, "library_rev never falls", now >= latest, true)
				latest = now
			}
			if seed%2 == 0 {
				h.crash(h.random)
				h.start()
			} else {
				for _, id := range someIDs {
					h.refresh(id)
				}
			}
			if seed%3 == 2 {
				h.endUnaided()
			}
			got := h.settle()
			must(t, os.Remove(h.indexPath()))
			h.start()
			if want := h.settle(); got != want {
				t.Errorf("the index has\n%s\nand a scan from nothing gives\n%s", got, want)
			}
		})
	}
}
