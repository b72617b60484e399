package schedule

import (
	"fmt"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/manifest"
)

// party is one seed and players who start together.
type party struct {
	players int
	mbit    float64
	size    int64
	// slowMbit, if set, adds one player on such a link, who is not waited for.
	slowMbit float64
}

// copies returns when the last wired player is done and what the seed has sent,
// both in units of one copy at link rate.
func (p party) copies(t testing.TB, seed uint64) (took, seedSent float64) {
	chunkSize := manifest.ChunkSize(p.size)
	chunkTime := time.Duration(float64(chunkSize) * 8e3 / p.mbit)
	chunks := int(p.size / chunkSize)
	r := newRoom(chunks, chunkSize, min(chunkTime/2, 5*time.Millisecond), seed)
	source := r.addSeed(p.mbit)
	if p.slowMbit > 0 {
		r.addPlayer(p.slowMbit)
	}
	var players []*simPC
	for range p.players {
		players = append(players, r.addPlayer(p.mbit))
	}
	oneCopy := time.Duration(chunks) * chunkTime
	r.run(2 * oneCopy)
	for _, player := range players {
		if player.done == 0 {
			t.Fatalf("a player still lacks %d chunks after the time of two copies", player.plan.Missing())
		}
		took = max(took, float64(player.done)/float64(oneCopy))
	}
	return took, source.sent / float64(int64(chunks)*chunkSize)
}

func TestARoomNeedsLittleMoreThanOneCopy(t *testing.T) {
	for limit, p := range map[float64]party{
		1.1: {players: 8, mbit: 50, size: 100e6},
		1.3: {players: 32, mbit: 10, size: 25e6},
	} {
		took, sent := p.copies(t, 1)
		t.Logf("%+v: %.3f copies' time, the seed sent %.3f", p, took, sent)
		if took > limit || took < 1 {
			t.Errorf("%+v took %.2f copies' time, want 1 to %.1f", p, took, limit)
		}
	}
}

func TestASlowPlayerHoldsNobodyUp(t *testing.T) {
	p := party{players: 7, mbit: 50, size: 50e6}
	alone, _ := p.copies(t, 1)
	for _, p.slowMbit = range []float64{0.5, 5, 15} {
		took, _ := p.copies(t, 1)
		t.Logf("%.3f copies' time beside %g Mbit/s, %.3f without", took, p.slowMbit, alone)
		if took > 1.1*alone {
			t.Errorf("%g Mbit/s made the wired players %.0f%% later", p.slowMbit, 100*(took/alone-1))
		}
	}
}

func TestSourcesGiveInProportionToTheirSpeed(t *testing.T) {
	r := newRoom(2000, 64<<10, time.Millisecond, 1)
	seeds := []*simPC{r.addSeed(200), r.addSeed(100), r.addSeed(20), r.addSeed(0.01)}
	player := r.addPlayer(1000)
	r.run(time.Minute)
	ideal := float64(r.chunks) * float64(r.chunkSize) / (320e6 / 8)
	if player.done == 0 || player.done.Seconds() > 1.1*ideal {
		t.Fatalf("it took %v, and %.2f s is ideal", player.done, ideal)
	}
	for _, seed := range seeds[:3] {
		if use := seed.sent / seed.rate / ideal; use < 0.9 || use > 1.1 {
			t.Errorf("the seed with %.0f B/s gave %.2f of its share", seed.rate, use)
		}
	}
}

// BenchmarkRoom reports simulated time, not its own.
func BenchmarkRoom(b *testing.B) {
	for _, size := range []int64{2 << 30, 10e9} {
		b.Run(fmt.Sprintf("200 players, 1 Gbit/s, %.0f GB", float64(size)/1e9), func(b *testing.B) {
			for run := uint64(1); b.Loop(); run++ {
				took, sent := party{players: 200, mbit: 1000, size: size}.copies(b, run)
				b.ReportMetric(took, "copies'-time")
				b.ReportMetric(sent, "copies-from-seed")
			}
		})
	}
}
