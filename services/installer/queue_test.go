package installer

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func (r *rig) expectIdle(ids ...string) {
	r.t.Helper()
	for _, id := range ids {
		if r.isFetching(id) {
			r.t.Errorf("%s is fetched out of turn", id)
		}
	}
}

func TestQueueKeepsItsOrderAndItsBound(t *testing.T) {
	t.Parallel()
	r := newRig(t, "a", "b", "c", "old")
	r.put("old", packageOf("old", v1))
	r.start()
	c, a, b := r.submit(contract.Install, "c"), r.submit(contract.Download, "a"), r.submit(contract.Install, "b")
	r.fetching("c")
	if again := r.submit(contract.Download, "a"); again != a {
		t.Error("the same request got another ticket")
	}
	if _, err := r.try(contract.Remove, "a"); bus.CodeOf(err) != contract.Busy {
		t.Errorf("another request got %v", err)
	}
	r.ends(r.submit(contract.Remove, "old"), "")
	r.expectIdle("a", "b")

	r.deliver("c")
	r.fetching("a")
	r.ends(c, "")
	r.expectIdle("b")
	if err := r.Settings.Update(map[string]any{"installer.parallel": 2}); err != nil {
		t.Fatal(err)
	}
	r.deliver("b")
	r.ends(b, "")
}

func TestADownloadWithNoSourceGivesUpItsPlace(t *testing.T) {
	t.Parallel()
	r := newRig(t, "a", "b", "c").start()
	a, b, c := r.submit(contract.Download, "a"), r.submit(contract.Download, "b"), r.submit(contract.Download, "c")
	r.fetching("a")
	r.offer("b", "")
	r.report("a", contract.FetchWaiting, "the seed has left")
	r.fetching("c")
	r.waiting("a", "the seed has left")
	r.waiting("b", "b has no source")

	r.report("a", contract.FetchRunning, "")
	r.waiting("a", "other games go first")
	r.expectIdle("a")
	r.offer("b", v1)
	for _, game := range [][2]string{{"c", c}, {"a", a}, {"b", b}} {
		r.deliver(game[0])
		r.ends(game[1], "")
	}
}

func TestQueueOutlivesARestartWithItsManifests(t *testing.T) {
	t.Parallel()
	r := newRig(t, "a", "b", "c").start()
	a, b, c := r.submit(contract.Install, "a"), r.submit(contract.Download, "b"), r.submit(contract.Install, "c")
	r.fetching("a")
	if _, err := contract.Cancel.Call(t.Context(), r.Bus, contract.GameRef{ID: "c"}); err != nil {
		t.Fatal(err)
	}
	r.stop()
	r.transfer.Close()
	r.startTransfer()
	r.offer("a", v2)

	r.start().ends(c, contract.Cancelled)
	r.deliver("a")
	r.ends(a, "")
	r.deliver("b")
	r.ends(b, "")
	if r.read("a/local/game.exe") != v1 || r.read("b/version.ini") != v1 || r.read("b/local/game.exe") != "" {
		t.Error("the requests did not end as they were made")
	}
}

func TestADownloadOutlivesTransfer(t *testing.T) {
	t.Parallel()
	r := newRig(t, "a").start()
	ticket := r.submit(contract.Install, "a")
	if !r.fetching("a").Targets[0].Fresh {
		t.Error("a new download is to be read back")
	}
	r.transfer.Close()
	r.startTransfer()
	if r.fetching("a").Targets[0].Fresh {
		t.Error("what the first life wrote is not read back")
	}
	r.deliver("a")
	r.ends(ticket, "")
}

func TestAChangeOfTheGamesFolderCancelsTheQueue(t *testing.T) {
	t.Parallel()
	r := newRig(t, "a").start()
	ticket := r.submit(contract.Install, "a")
	r.fetching("a")
	r.Games = filepath.Join(r.State, "other games")
	if err := r.Settings.Update(map[string]any{"games": r.Games}); err != nil {
		t.Fatal(err)
	}
	r.ends(ticket, contract.Cancelled)
	testkit.Eventually(t, "it takes requests", func() bool { ticket, _ = r.try(contract.Install, "a"); return ticket != "" })
	testkit.Eventually(t, "the new download starts", func() bool { return r.fetching("a").Ticket == ticket })
	r.deliver("a")
	if r.ends(ticket, ""); r.read("a/local/game.exe") != v1 {
		t.Error("the game is not in the new folder")
	}
}

func TestAQueueOfANewerReleaseIsNotOverwritten(t *testing.T) {
	t.Parallel()
	r := newRig(t, "a")
	const newer = `{"schema_version": 2}`
	path := filepath.Join(r.State, "queue.json")
	if err := os.WriteFile(path, []byte(newer), 0o600); err != nil {
		t.Fatal(err)
	}
	ticket := r.start().submit(contract.Download, "a")
	r.deliver("a")
	r.ends(ticket, "")
	if data, _ := os.ReadFile(path); string(data) != newer {
		t.Errorf("it now holds %s", data)
	}
}
