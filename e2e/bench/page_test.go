package bench

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// From starting the program until a browser that is open already has painted a list of 200 games.
func BenchmarkListOnScreen(b *testing.B) {
	const first, later = "first start, with no index and an empty browser cache", "later start"
	times := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		player := node.New(b, "player")
		fixture.FillLibrary(b, player.Games, 200)
		page := browser.Start(b)
		for _, start := range []string{first, later} {
			began := time.Now()
			player.Launch()
			testkit.Eventually(b, "the gateway listens", func() bool {
				_, err := os.Stat(filepath.Join(player.State, "gateway.json"))
				return err == nil
			})
			page.Enter(player)
			page.Until("the list is painted", `async () => {
				if (!document.querySelector('.card[aria-setsize="200"]')) return false;
				await new Promise(painted => requestAnimationFrame(() => setTimeout(painted)));
				return true;
			}`)
			r.Add(start, time.Since(began).Seconds(), "s")

			page.Open("about:blank")
			player.WaitIndexed().Stop()
			_ = os.Remove(filepath.Join(player.State, "gateway.json")) // A clean stop may have removed it.
		}
	})
	times.Under(first, 1)
	times.Under(later, 1)
}

// Scrolling and searching in 2,000 games with covers. Chromium paints in software here.
func BenchmarkLargeLibrary(b *testing.B) {
	const frame, slowFrame, key = "median frame while scrolling", "95th percentile frame", "slowest key of a search, until painted"
	player := node.New(b, "player")
	fixture.FillLibrary(b, player.Games, 2000)
	player.Start().WaitIndexed()
	times := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		page := browser.Launcher(b, player)
		page.See(`.card[aria-setsize="2000"]`, "")
		keys := browser.Eval[[]float64](page, `async () => {
			const search = document.querySelector("[type=search]"), times = [];
			for (const text of ["g", "ga", "game 1", "game 19", "game 199", "game 1", ""]) {
				const began = performance.now();
				search.value = text;
				search.dispatchEvent(new Event("input"));
				await new Promise(painted => requestAnimationFrame(() => setTimeout(painted)));
				times.push(performance.now() - began);
			}
			return times;
		}`)
		// 50 pixels a frame is a fast wheel: more than three windows a second.
		frames := browser.Eval[[]float64](page, `async () => {
			const times = [], end = performance.now() + 5000;
			for (let last = await new Promise(requestAnimationFrame); last < end; ) {
				scrollBy(0, 50);
				const now = await new Promise(requestAnimationFrame);
				times.push(now - last);
				last = now;
			}
			return times;
		}`)
		slices.Sort(frames)
		r.Add(frame, frames[len(frames)/2], "ms")
		r.Add(slowFrame, frames[len(frames)*95/100], "ms")
		r.Add(key, slices.Max(keys), "ms")
	})
	times.Under(frame, 17)
	times.Under(slowFrame, 34)
	times.Under(key, 100)
}
