package library

import (
	"fmt"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
)

// The first pass over 200 games with 100,000 files on a simulated share, where
// every listing, stat and open takes 1.5 ms more.
func BenchmarkSlowShare(b *testing.B) {
	const target = 20 * time.Second
	p := newPC(b)
	p.world = realWorld()
	p.onShare().world.Disk = p.disk
	var ids []string
	for game := range 200 {
		content := files{"version.ini": "20240101"}
		for file := range 499 {
			content[fmt.Sprintf("Data/Maps%03d/Level_%05d.dat", file/50, file)] = ""
		}
		ids = append(ids, fmt.Sprintf("game%03d", game))
		p.write(ids[game], content)
	}
	p.setCatalog(ids...)
	p.disk.before(func(string, string) error {
		time.Sleep(1500 * time.Microsecond)
		return nil
	})
	began := time.Now()
	p.start().eventually("the first pass is done", func() bool { return p.status().Activity != contract.Scanning })
	took := time.Since(began)
	expect(b, "games", len(p.games.Rows()), len(ids))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took.Seconds(), "s")
	if took > target {
		b.Errorf("the first pass took %v; the target is %v", took, target)
	}
}
