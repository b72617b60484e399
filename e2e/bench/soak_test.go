package bench

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// Guests come, download and go for $SOAK (20m by default), each with a new
// identity. The seed is one process, so that its metrics count every goroutine.
// After a quarter of the time to warm up, the last quarter is compared with the second.
func BenchmarkSoak(b *testing.B) {
	length, err := time.ParseDuration(cmp.Or(os.Getenv("SOAK"), "20m"))
	if err != nil {
		b.Fatal(err)
	}
	party := lan.New(b)
	game := fixture.Random(b, "quake3", 8*fixture.MB)
	seed := node.Start(b, "seed", node.On(party.Host().Limit(100*lan.Mbit)), node.With(game)).WaitIndexed()
	seats := []*lan.Host{party.Host(), party.Host(), party.Host()}
	guests := make([]*node.Node, len(seats))

	results := measure.New(b)
	visits := 0
	for began := time.Now(); time.Since(began) < length; visits++ {
		pace := time.After(4 * time.Second)
		seat := visits % len(seats)
		leave(b, guests[seat], visits)
		guests[seat] = visit(b, seats[seat], game, visits)
		<-pace

		if quarter, counts := map[time.Duration]string{1: "early", 3: "late"}[4*time.Since(began)/length]; counts {
			usage := seed.Usage()
			results.Add("memory, "+quarter, measure.MB(usage.Memory), "MB")
			results.Add("goroutines, "+quarter, goroutines(b, seed), "")
			results.Add("open files, "+quarter, float64(usage.OpenFiles), "")
		}
	}
	results.Add("guests", float64(visits), "")
	results.Print()
	for _, figure := range []string{"memory", "goroutines", "open files"} {
		results.AtMost(figure+", late", 1.1, figure+", early")
	}
}

// visit brings a new guest. Every fourth one crashes during its download.
func visit(b *testing.B, seat *lan.Host, game *fixture.Package, number int) *node.Node {
	b.Helper()
	guest := node.Start(b, fmt.Sprint("guest", number), node.On(seat))
	guest.WaitGame(game.ID, "offered", func(g node.Game) bool { return g.PeerCount > 0 })
	if number%4 == 3 {
		guest.Begin("download", game.ID)
		seat.WaitReceived(fixture.MB)
		guest.Kill()
		return guest
	}
	guest.Run("download", game.ID)
	game.ExpectDownloaded(b, guest.Games)
	return guest
}

// leave ends a guest, with or without a goodbye.
func leave(b *testing.B, guest *node.Node, number int) {
	b.Helper()
	if guest == nil {
		return
	}
	if number%2 == 0 {
		guest.Kill()
	} else {
		guest.Stop()
	}
	if err := os.RemoveAll(guest.Games); err != nil {
		b.Fatal(err)
	}
}

var goroutineCount = regexp.MustCompile(`(?m)^go_goroutines (\d+)`)

func goroutines(b *testing.B, n *node.Node) float64 {
	b.Helper()
	status, metrics := n.API(http.MethodGet, "/metrics", "")
	match := goroutineCount.FindStringSubmatch(metrics)
	if match == nil {
		b.Fatalf("no count of goroutines in the metrics, whose status is %d", status)
	}
	count, _ := strconv.ParseFloat(match[1], 64)
	return count
}
