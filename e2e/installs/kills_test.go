package installs_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// E2E_KILLS sets the number of kills, and E2E_SEED their moments. Only a kill
// during an operation counts.
func TestKillsAtRandomMoments(t *testing.T) {
	t.Parallel()
	kills, err := strconv.Atoi(cmp.Or(os.Getenv("E2E_KILLS"), "6"))
	must(t, err)
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv("E2E_SEED"), "1"), 10, 64)
	must(t, err)
	k := &killer{random: rand.New(rand.NewPCG(seed, 0)), took: map[string]time.Duration{}, found: map[string]int{}, saves: fixture.Files{}}
	k.game = k.release(t, 0)
	k.party = newParty(t, k.game)

	// The first round only measures how long each command takes.
	for round := 1; round == 1 || k.kills < kills; round++ {
		if round > 1 {
			k.budget = kills
		}
		k.insist("install", nil, k.played())
		k.saves[fmt.Sprintf("saves/%d.sav", round)], k.saves["keys.cfg"] = noise(fmt.Sprint(round), 1000), fmt.Sprint("my keys ", round)
		write(t, k.player.Path(id, "local"), k.saves)

		old := k.played()
		k.former, k.game = k.game, k.offer(k.release(t, round))
		k.seed.WaitIndexed()
		k.insist("update", old, k.played())
		k.insist("uninstall", k.played(), nil)
		if round%2 == 1 {
			k.player.Run("remove", id)
		}
	}
	k.player.Run("install", id)
	k.played().Expect(t, k.player.Path(id, "local"))
	t.Logf("%d kills with seed %d within %v, by command and what they left: %v", k.kills, seed, k.took, k.found)
}

type killer struct {
	party
	random        *rand.Rand
	game, former  *fixture.Package
	saves         fixture.Files
	took          map[string]time.Duration
	kills, budget int
	found         map[string]int
}

func (k *killer) release(t *testing.T, round int) *fixture.Package {
	version := time.Date(2024, 1, 1+round, 0, 0, 0, 0, time.UTC).Format("20060102")
	files := bulk(version, fixture.MB)
	for i := range 150 {
		files[fmt.Sprintf("maps/%d/%d.map", i%10, i)] = fmt.Sprint(version, i)
	}
	return release(t, version, files).WithFile("server/"+version+".cfg", version)
}

func (k *killer) played() fixture.Tree { return k.game.Unpacked.With(k.saves) }

// insist repeats a command until the install is as it should be afterwards. In
// between it must be as before. nil stands for none.
func (k *killer) insist(command string, before, after fixture.Tree) {
	for !k.attempt(command, before, after) {
		k.player.WaitSources(id, 1)
	}
	k.game.ExpectDownloaded(k.t, k.player.Games)
	k.player.WaitSources(id, 1)
}

func (k *killer) attempt(command string, before, after fixture.Tree) (done bool) {
	t, player := k.t, k.player
	kind := fmt.Sprint(command, exists(player.Path(id, "version.ini")))
	client := player.Begin(command, id)
	for !k.queued() && client.Running() {
		time.Sleep(200 * time.Microsecond)
	}
	if began := time.Now(); k.kills >= k.budget || k.took[kind] == 0 {
		client.Succeed()
		k.took[kind] = time.Since(began)
		return k.check(command, after, after)
	}
	time.Sleep(time.Duration(k.random.Int64N(int64(k.took[kind]))))
	player.Kill()
	client.Kill()
	if !k.queued() {
		k.took[kind] = k.took[kind] * 9 / 10
		player.Start()
		return k.check(command, after, after)
	}
	k.kills++
	k.found[command+": "+k.wreck()]++

	// The queue goes on by itself. Without it, what shows is recovery alone.
	if k.random.IntN(3) == 0 {
		before = after
	} else {
		must(t, os.Remove(filepath.Join(player.State, "queue.json")))
	}
	player.Start()
	player.WaitGame(id, "idle", func(g node.Game) bool { return g.Operation == "" && !k.queued() && k.intent() == "None" })
	return k.check(command, before, after)
}

func (k *killer) queued() bool {
	var queue struct{ Operations []any }
	data, _ := os.ReadFile(filepath.Join(k.player.State, "queue.json"))
	return json.Unmarshal(data, &queue) == nil && len(queue.Operations) > 0
}

func (k *killer) intent() string {
	intent := struct{ State string }{"None"}
	if data, err := os.ReadFile(k.player.Path(id, ".lanspread.json")); err == nil {
		must(k.t, json.Unmarshal(data, &intent))
	}
	return intent.State
}

func (k *killer) wreck() string {
	switch intent := k.intent(); {
	case intent != "None":
		return intent
	case !exists(k.player.Path(id, "version.ini")) && exists(k.player.Path(id, ".lanspread_manifest.json")):
		return "mid-download"
	case exists(k.player.Path(id, ".local.backup")):
		return "mid-clean-up"
	}
	return "between steps"
}

func (k *killer) check(command string, before, after fixture.Tree) (done bool) {
	t, local := k.t, k.player.Path(id, "local")
	// No request is answered before recovery has ended.
	k.player.Try("cancel", id).Expect(t, 1, "nothing to cancel")
	is := func(want fixture.Tree) bool {
		return want == nil && !exists(local) || want != nil && exists(local) && len(want.Diff(fixture.ReadTree(t, local))) == 0
	}
	if done = is(after); !done && !is(before) {
		t.Fatalf("after kill %d, in %s, the install is neither the old nor the new: %v", k.kills, command, after.Diff(fixture.ReadTree(t, local)))
	}
	entries, _ := os.ReadDir(k.player.Path(id))
	for _, entry := range entries {
		inside, _ := os.ReadDir(k.player.Path(id, entry.Name()))
		if strings.HasPrefix(entry.Name(), ".version.ini") || strings.HasPrefix(entry.Name(), ".local.") && len(inside) > 0 {
			t.Fatalf("after kill %d, in %s, %s is left over", k.kills, command, entry.Name())
		}
	}
	switch version, err := os.ReadFile(k.player.Path(id, "version.ini")); {
	case err != nil:
	case string(version) == fixture.ReadFile(t, filepath.Join(k.game.Dir, "version.ini")):
		k.game.ExpectDownloaded(t, k.player.Games)
	default:
		k.former.ExpectDownloaded(t, k.player.Games)
	}
	return done
}
