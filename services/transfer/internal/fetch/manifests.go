package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// answerTimeout is how long a source may be silent before the next is asked.
	// It outlasts the source's own wait at its gate, to hear the reason.
	answerTimeout = 4 * time.Second
	// manifestTimeout ends a manifest that only trickles.
	manifestTimeout = 2 * time.Minute
	// newsGrace lets word of a package that has just changed arrive.
	newsGrace = 1500 * time.Millisecond
)

var errSilent = errors.New("it does not answer")

// Manifest answers contract.FetchManifest.
func (m *Manager) Manifest(ctx context.Context, game contract.GameRef) (contract.RemotePackage, error) {
	for began := time.Now(); ; {
		sources, err := contract.FindSources.Call(ctx, m.Bus, game)
		if err != nil {
			return contract.RemotePackage{}, err
		}
		remote, err := m.bestManifest(ctx, game.ID, sources.Holders)
		if err == nil {
			return remote, nil
		}
		if passing(err) {
			return remote, bus.Errorf(bus.Unavailable, "waiting for %v", err)
		}
		if wire.CodeOf(err) != chunkwire.Changed || time.Since(began) > newsGrace {
			return remote, bus.Errorf(contract.NoSource, "no peer can supply %s: %v", game.ID, err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(newsGrace / 10):
		}
	}
}

// passing reports whether a holder's trouble may end by itself.
func passing(err error) bool {
	code := wire.CodeOf(err)
	return code == "" || code == chunkwire.Closed || code == wire.Busy
}

// bestManifest never falls back on an older version than the first holder's.
func (m *Manager) bestManifest(ctx context.Context, id string, holders []contract.Holder) (contract.RemotePackage, error) {
	latest := slices.DeleteFunc(slices.Clone(holders), func(holder contract.Holder) bool { return holder.Version != holders[0].Version })
	var hashing *contract.RemotePackage
	var first error
	for _, holder := range m.laggards.last(latest) {
		if ctx.Err() != nil && first != nil || hashing != nil && holder.ManifestHash == "" {
			continue
		}
		chunks, head, err := m.manifestOf(ctx, id, holder)
		switch {
		case err != nil:
			if errors.Is(err, errSilent) || ctx.Err() != nil {
				m.laggards.add(holder.PeerID)
			}
			if first == nil || passing(err) && !passing(first) {
				first = fmt.Errorf("%s: %w", holder.Name, err)
			}
		case chunks != nil:
			return contract.RemotePackage{Source: holder.Name, Manifest: chunks.Manifest, Signatures: trueSignatures(chunks, holders, head.Signatures)}, nil
		case hashing == nil:
			hashing = &contract.RemotePackage{Source: holder.Name, Hashing: head.Hashing}
		}
	}
	if hashing != nil {
		return *hashing, nil
	}
	return contract.RemotePackage{}, cmp.Or(first, wire.Refuse(wire.NotFound, "nobody has it"))
}

func trueSignatures(chunks *layout.Layout, holders []contract.Holder, sent []manifest.Signature) (signatures []manifest.Signature) {
	var offered []manifest.Signature
	for _, holder := range holders {
		if holder.ManifestHash == chunks.Hash {
			offered = append(offered, holder.Signatures...)
		}
	}
	for _, signature := range append(offered, sent[:min(len(sent), chunkwire.MaxSignatures)]...) {
		known := slices.ContainsFunc(signatures, func(other manifest.Signature) bool { return other.Key.Equal(signature.Key) })
		if !known && len(signatures) < chunkwire.MaxSignatures && signature.Covers(chunks.ID, chunks.Version, chunks.Hash) {
			signatures = append(signatures, signature)
		}
	}
	return signatures
}

// manifestOf gets the copy that a holder advertises. It is nil while that is hashed.
func (m *Manager) manifestOf(ctx context.Context, id string, holder contract.Holder) (chunks *layout.Layout, head chunkwire.Game, err error) {
	peer, connected := m.Network.Peer(holder.PeerID)
	if !connected {
		return nil, head, mesh.ErrGone
	}
	if chunks = m.manifests.get(holder.ManifestHash); chunks == nil {
		ctx, cancel := context.WithTimeout(ctx, manifestTimeout)
		defer cancel()
		err = peer.Ask(ctx, chunkwire.TypeGetGame, chunkwire.GetGame{GameID: id}, func(stream mesh.Stream) error {
			reader := impatient{stream, answerTimeout}
			if err := chunkwire.Expect(reader, chunkwire.TypeGame, &head); err != nil || head.ManifestHash == "" {
				return err
			}
			if holder.ManifestHash != "" && head.ManifestHash != holder.ManifestHash {
				return wire.Refuse(chunkwire.Changed, "its package is not the one that it advertises")
			}
			got, err := chunkwire.ReadManifest(reader, id, head)
			if err == nil {
				chunks = layout.New(got)
				m.manifests.put(chunks)
			}
			return err
		})
	}
	if err == nil && chunks != nil && (chunks.ID != id || chunks.Version != holder.Version) {
		err = wire.Refuse(chunkwire.Changed, "its package is not the version that it advertises")
	}
	return chunks, head, err
}

// impatient gives up on a stream that stays silent for too long.
type impatient struct {
	stream   mesh.Stream
	patience time.Duration
}

func (r impatient) Read(data []byte) (int, error) {
	_ = r.stream.SetReadDeadline(time.Now().Add(r.patience)) // A dead stream fails the read too.
	n, err := r.stream.Read(data)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = errSilent
	}
	return n, err
}
