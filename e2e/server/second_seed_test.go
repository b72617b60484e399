package server_test

import (
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestSecondSeedFillsItselfAndSharesTheLoad(t *testing.T) {
	t.Parallel()
	const size = 20 * fixture.MB
	party := lan.New(t)
	large, small := fixture.Random(t, "quake3", size), fixture.Random(t, "doom", fixture.MB)
	first := node.Start(t, "first", node.On(party.Host()), node.With(large, small))
	second := node.Start(t, "second", node.On(party.Host()), node.Split())
	second.WaitSources(large.ID, 1)
	second.WaitSources(small.ID, 1)

	second.Run("download", "--all")
	large.ExpectDownloaded(t, second.Games)
	small.ExpectDownloaded(t, second.Games)

	player := node.Start(t, "player", node.On(party.Host()))
	player.WaitSources(large.ID, 2)
	before := map[*node.Node]int64{}
	for _, seed := range []*node.Node{first, second} {
		before[seed] = seed.WaitIndexed().Host.Limit(40 * lan.Mbit).Traffic().Sent
	}
	player.Run("install", large.ID)
	large.ExpectInstalled(t, player.Games)
	for seed, sentBefore := range before {
		if sent := seed.Host.Traffic().Sent - sentBefore; sent < size/5 {
			t.Errorf("the %s seed sent only %d of %d bytes", seed.Name, sent, size)
		}
	}
}
