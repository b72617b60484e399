package transfer

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

func (p *pc) fetchManifest() (contract.RemotePackage, error) {
	ctx, cancel := context.WithTimeout(p.t.Context(), testkit.Patience)
	defer cancel()
	return contract.FetchManifest.Call(ctx, p.Bus, contract.GameRef{ID: gameID})
}

// awaitManifest asks again while sources are slow, as installer does.
func (p *pc) awaitManifest(eachTry time.Duration) (remote contract.RemotePackage) {
	testkit.Eventually(p.t, "a manifest comes", func() bool {
		ctx, cancel := context.WithTimeout(p.t.Context(), eachTry)
		defer cancel()
		var err error
		if remote, err = contract.FetchManifest.Call(ctx, p.Bus, contract.GameRef{ID: gameID}); bus.CodeOf(err) != bus.Unavailable {
			must(p.t, err)
		}
		return remote.Manifest != nil
	})
	return remote
}

func TestHugeManifestsCrossTheBusAndTheWire(t *testing.T) {
	m := gameOf(1).manifest()
	huge := manifest.File{Path: "huge.eti", Size: 86e9}
	huge.Chunks = noise(4, huge.ChunkCount()*manifest.HashSize)
	m.Files = append(m.Files, huge)
	for i := range 100_000 {
		m.Files = append(m.Files, manifest.File{Path: fmt.Sprintf("%d/%d", i%100, i), Size: 1, Chunks: huge.Chunks[i:][:manifest.HashSize]})
	}
	m.Sort()
	seed, player := newPC(t, "seed", nil), newPC(t, "player", nil)
	seed.index(m)
	player.find(seed)
	if remote := player.awaitManifest(testkit.Patience); remote.Manifest.Hash() != m.Hash() {
		t.Error("the manifest changed on its way")
	}
}

func TestManifestShowsHashingThenIsCachedWithItsSignatures(t *testing.T) {
	t.Parallel()
	seed, player := newPC(t, "seed", nil), newPC(t, "player", nil)
	hashing := contract.Progress{Done: 3, Total: 10}
	seed.mu.Lock()
	seed.local = contract.Package{Dir: seed.dir, Hashing: hashing}
	seed.mu.Unlock()
	player.find(seed)
	if remote, err := player.fetchManifest(); err != nil || remote.Manifest != nil || remote.Hashing != hashing || remote.Source != "seed" {
		t.Fatalf("while hashing: %+v, %v", remote, err)
	}

	m := gameOf(2).manifest()
	seed.hold(gameOf(2))
	signature, forged := manifest.Sign(seed.Identity.Key, m.ID, m.Version, m.Hash()), manifest.Sign(player.Identity.Key, m.ID, m.Version, "other")
	seed.mu.Lock()
	seed.local.Signatures = []manifest.Signature{forged, signature}
	seed.mu.Unlock()
	player.find(seed)
	for _, when := range []string{"fetched", "cached"} {
		remote, err := player.fetchManifest()
		if err != nil || remote.Manifest.Hash() != m.Hash() || len(remote.Signatures) != 1 || !remote.Signatures[0].Key.Equal(signature.Key) {
			t.Fatalf("%s: %+v, %v", when, remote, err)
		}
		seed.setGate(shut)
		holder := seed.holder()
		holder.Signatures = []manifest.Signature{signature}
		player.learn(holder)
	}
}

func TestManifestMustBeTheAdvertisedOneAndSafe(t *testing.T) {
	t.Parallel()
	game := gameOf(1)
	honest, other, unsafe := game.manifest(), gameOf(2).manifest(), game.with("local/save", nil).manifest()
	for reason, lie := range map[string]struct{ advertised, named, sent *manifest.Manifest }{
		"not the one that it advertises": {honest, other, other},
		"does not match its hash":        {honest, honest, other},
		"reserved name":                  {unsafe, unsafe, unsafe},
	} {
		liar, player := newStranger(t), newPC(t, "player", nil)
		liar.Handle(chunkwire.TypeGetGame, func(_ context.Context, _ *mesh.Peer, _ wire.Frame, stream mesh.Stream) error {
			_ = wire.Write(stream, chunkwire.TypeGame, chunkwire.Game{ManifestHash: lie.named.Hash(), Version: lie.sent.Version})
			return chunkwire.WritePages(stream, lie.sent.Files)
		})
		player.meetStranger(liar)
		player.learn(liar.holder(lie.advertised))
		if _, err := player.fetchManifest(); bus.CodeOf(err) != contract.NoSource || !strings.Contains(err.Error(), reason) {
			t.Errorf("want %q, got %v", reason, err)
		}
		seed := newSeed(t, "seed", game, nil)
		player.meet(seed)
		player.learn(liar.holder(lie.advertised), seed.holder())
		if remote, err := player.fetchManifest(); err != nil || remote.Source != "seed" {
			t.Errorf("beside an honest source: %+v, %v", remote, err)
		}
	}
}

func TestManifestNeverFallsBackOnAnOlderVersion(t *testing.T) {
	t.Parallel()
	newer, older := newSeed(t, "newer", gameOf(1).with("version.ini", []byte("20250101")), nil), newSeed(t, "older", gameOf(1), nil)
	newer.setGate(shut)
	player := newPC(t, "player", nil)
	player.find(newer, older)
	if remote, err := player.fetchManifest(); bus.CodeOf(err) != bus.Unavailable || !strings.Contains(err.Error(), "waiting for newer") {
		t.Errorf("got %+v, %v", remote, err)
	}
}

func TestAHolderThatWithholdsItsManifestHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	game := gameOf(1)
	for name, withhold := range map[string]func(context.Context, mesh.Stream) error{
		"hashing for ever": func(_ context.Context, stream mesh.Stream) error {
			return wire.Write(stream, chunkwire.TypeGame, chunkwire.Game{})
		},
		"silent": func(ctx context.Context, _ mesh.Stream) error {
			<-ctx.Done()
			return nil
		},
		"trickling": func(_ context.Context, stream mesh.Stream) error {
			_, err := stream.Write([]byte{0, 1, 0, 0})
			for ; err == nil; time.Sleep(100 * time.Millisecond) {
				_, err = stream.Write([]byte{' '})
			}
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rude, seed, player := newStranger(t), newSeed(t, "seed", game, nil), newPC(t, "player", nil)
			rude.Handle(chunkwire.TypeGetGame, func(ctx context.Context, _ *mesh.Peer, _ wire.Frame, stream mesh.Stream) error {
				return withhold(ctx, stream)
			})
			player.meetStranger(rude)
			player.meet(seed)
			player.learn(rude.holder(game.manifest()), seed.holder())
			if remote := player.awaitManifest(time.Second); remote.Manifest.Hash() != game.manifest().Hash() {
				t.Errorf("got %+v", remote)
			}
		})
	}
}
