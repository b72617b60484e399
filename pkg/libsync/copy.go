package libsync

import (
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Copy is what is known of one peer's library. Its methods return the IDs of the
// games that they changed. Do not call Hear while a pull is under way.
type Copy struct {
	contract.Revision
	Games map[string]contract.Summary

	// confirmed is false until the present connection has borne the copy out. Until
	// then a lower revision may be the truth, as after a restored backup.
	confirmed bool
	// answered is the announcement that caused the last pull.
	answered contract.Revision
}

// Confirmed reports whether the copy has been right during this connection.
func (c *Copy) Confirmed() bool { return c.confirmed }

// Reconnect marks the start of a new connection.
func (c *Copy) Reconnect() { c.confirmed, c.answered = false, contract.Revision{} }

// Hear takes an announced revision and the delta that came with it, if any.
// If it reports behind, pull the library and give the reply to Take.
func (c *Copy) Hear(announced contract.Revision, delta *contract.Delta) (changed []string, behind bool) {
	sameLibrary := announced.LibraryID == c.LibraryID
	switch {
	case announced == contract.Revision{}:
	case sameLibrary && announced.Digest == c.Digest && announced.Rev >= c.Rev:
		c.Revision, c.confirmed = announced, true
	case sameLibrary && announced.Rev < c.Rev && c.confirmed, announced == c.answered:
	case delta != nil && delta.ToRev > c.Rev:
		changed, ok := c.apply(*delta)
		return changed, !ok
	default:
		return nil, true
	}
	return nil, false
}

// Take takes the reply to a pull that announced caused. If that does not fit,
// the copy forgets its revision, so that the next pull gets a snapshot.
func (c *Copy) Take(announced contract.Revision, update contract.LibraryUpdate) (changed []string, ok bool) {
	switch {
	case update.Snapshot != nil:
		games := byID(update.Snapshot.Games)
		changed, ok = differing(c.Games, games), true
		c.Revision, c.Games, c.confirmed = update.Snapshot.Revision, games, true
	case update.Delta != nil:
		changed, ok = c.apply(*update.Delta)
	}
	if !ok {
		c.Revision = contract.Revision{}
		return nil, false
	}
	c.answered = announced
	return changed, true
}

func (c *Copy) apply(delta contract.Delta) (changed []string, ok bool) {
	if delta.From() != c.Revision || c.Games == nil {
		return nil, false
	}
	put := slices.Concat(delta.Added, delta.Updated)
	size := len(c.Games)
	for _, game := range put {
		if _, known := c.Games[game.ID]; !known {
			size++
		}
		changed = append(changed, game.ID)
	}
	if size > MaxGames {
		return nil, false
	}
	for _, id := range delta.Removed {
		delete(c.Games, id)
	}
	for _, game := range put {
		c.Games[game.ID] = game
	}
	c.Revision, c.confirmed = delta.To(), true
	return append(changed, delta.Removed...), true
}
