package bench

import (
	"bytes"
	"context"
	"slices"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/client"
)

// The time from asking for a tiny game's verify until the last of 100 subscribers has
// its outcome, so the request, installer's work and the bus are all in the figure.
func BenchmarkSubscribers(b *testing.B) {
	const subscribers, events = 100, 20
	results := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		seed := node.Start(b, "seed", node.With(fixture.Game(b, "quake3", fixture.Files{"quake3.exe": "one"}))).WaitIndexed()
		api := client.New(seed.Gateway().URL, seed.Gateway().Token)
		ctx, cancel := context.WithTimeout(b.Context(), time.Minute)
		defer cancel()
		heard := make(chan client.Event, subscribers)
		for range subscribers {
			go forward(ctx, api, heard)
		}
		awaitAll := func(text string) {
			for count := 0; count < subscribers; {
				select {
				case event := <-heard:
					if bytes.Contains(event.Data, []byte(text)) {
						count++
					}
				case <-ctx.Done():
					b.Fatalf("%d subscribers heard of %s", count, text)
				}
			}
		}
		awaitAll("quake3")

		var times []float64
		for range events {
			time.Sleep(100 * time.Millisecond)
			start := time.Now()
			ticket, err := api.Submit(ctx, client.Request{ID: "quake3", Action: client.Verify})
			if err != nil {
				b.Fatal(err)
			}
			awaitAll(ticket.Ticket)
			times = append(times, time.Since(start).Seconds()*1000)
		}
		slices.Sort(times)
		r.Add("typical event", times[events/2], "ms")
		r.Add("slowest event", times[events-1], "ms")
	})
	results.Under("slowest event", 100)
}

func forward(ctx context.Context, api *client.Client, heard chan<- client.Event) {
	for event, err := range api.Events(ctx) {
		if err == nil && (event.Name == "snapshot" || event.Name == "outcomes") {
			select {
			case heard <- event:
			case <-ctx.Done():
			}
		}
	}
}
