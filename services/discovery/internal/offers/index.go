// Package offers adds peers' libraries up to what the LAN offers, and ranks the
// sources of each game. Only Ready copies count. It does no I/O and no locking.
package offers

import (
	"crypto/ed25519"
	"slices"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// Index holds every Ready copy, by game ID and peer ID.
type Index struct {
	copies map[string]map[string]*gameCopy
	// counts holds each peer's number of copies.
	counts  map[string]int
	trusted []ed25519.PublicKey
	dirty   map[string]bool
}

type gameCopy struct {
	content
	peerID, title string
	size          int64
	signatures    []manifest.Signature
	// vouching is the part of signatures that is true and trusted, once checked.
	vouching []manifest.Signature
	checked  bool
}

// content is what a signature covers within one game.
type content struct{ version, hash string }

// New makes an empty index that trusts no key, and so offers everything.
func New() *Index {
	return &Index{copies: map[string]map[string]*gameCopy{}, counts: map[string]int{}, dirty: map[string]bool{}}
}

// Set records what a peer says of a game. The zero summary takes it back.
func (x *Index) Set(peerID, id string, game contract.Summary) {
	if x.copies[id][peerID] != nil {
		if x.counts[peerID]--; x.counts[peerID] == 0 {
			delete(x.counts, peerID)
		}
	}
	if game.Availability == contract.Ready {
		x.counts[peerID]++
		if x.copies[id] == nil {
			x.copies[id] = map[string]*gameCopy{}
		}
		x.copies[id][peerID] = &gameCopy{content: content{game.Version, game.ManifestHash}, peerID: peerID, title: game.Title, size: game.Size, signatures: game.Signatures}
	} else if delete(x.copies[id], peerID); len(x.copies[id]) == 0 {
		delete(x.copies, id)
	}
	x.dirty[id] = true
}

// Trust limits offers to content that one of keys has signed, unless there is none.
func (x *Index) Trust(keys []ed25519.PublicKey) {
	x.trusted = keys
	for id, copies := range x.copies {
		x.dirty[id] = true
		for _, c := range copies {
			c.checked, c.vouching = false, nil
		}
	}
}

// Changes returns the offers that may have changed since it was last called.
func (x *Index) Changes() bus.Change[contract.Offer] {
	change := bus.Change[contract.Offer]{Put: map[string]contract.Offer{}}
	for id := range x.dirty {
		if copies, _ := x.ranked(id); len(copies) > 0 {
			change.Put[id] = x.offer(id, copies)
		} else {
			change.Deleted = append(change.Deleted, id)
		}
	}
	x.dirty = map[string]bool{}
	return change
}

// Holders returns a game's sources, best first, with no names.
func (x *Index) Holders(id string) (holders []contract.Holder) {
	copies, signed := x.ranked(id)
	for _, c := range copies {
		holder := contract.Holder{PeerID: c.peerID, Version: c.version, ManifestHash: c.hash, Signatures: c.signatures}
		if signed != nil {
			holder.Signatures = signed[c.content]
		}
		holders = append(holders, holder)
	}
	return holders
}

// Count is the number of games that a peer has Ready.
func (x *Index) Count(peerID string) int { return x.counts[peerID] }

// Held reports whether any peer has a Ready copy, signed or not.
func (x *Index) Held(id string) bool { return len(x.copies[id]) > 0 }

// signed finds the trusted signatures of a game. One holder's signature counts for
// all who hold the same content, and spares checking theirs.
func (x *Index) signed(id string) map[content][]manifest.Signature {
	found := map[content][]manifest.Signature{}
	for _, checked := range []bool{true, false} {
		for _, c := range x.copies[id] {
			if c.checked != checked || found[c.content] != nil {
				continue
			}
			if x.check(id, c); c.vouching != nil {
				found[c.content] = c.vouching
			}
		}
	}
	return found
}

func (x *Index) check(id string, c *gameCopy) {
	if c.checked {
		return
	}
	c.checked = true
	for _, key := range x.trusted {
		// An honest copy has one signature a key, so only the first is worth the work.
		i := slices.IndexFunc(c.signatures, func(s manifest.Signature) bool { return s.Key.Equal(key) })
		if i >= 0 && c.signatures[i].Covers(id, c.version, c.hash) {
			c.vouching = append(c.vouching, c.signatures[i])
		}
	}
}
