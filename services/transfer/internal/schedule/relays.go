package schedule

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
)

// MaxRelays is how many other players one draws on.
const MaxRelays = 8

// Relays chooses whom to draw on among the others who fetch a package.
//
// Players stand on MaxRelays rings, in an order that follows from their IDs, and
// each takes its successor on every ring. So each player is also drawn on by
// just as many, which a room needs when every link is as fast as every other, and
// a player who comes or goes changes the choice of only a few.
func Relays(self string, others []string) []string {
	if len(others) <= MaxRelays {
		return others
	}
	others = slices.Clone(others)
	for ring := range MaxRelays {
		origin := position(self, ring)
		next, nearest := ring, ^uint64(0)
		for i := ring; i < len(others); i++ {
			if distance := position(others[i], ring) - origin; distance < nearest {
				next, nearest = i, distance
			}
		}
		others[ring], others[next] = others[next], others[ring]
	}
	return others[:MaxRelays]
}

func position(peerID string, ring int) uint64 {
	sum := sha256.Sum256(append([]byte{byte(ring)}, peerID...))
	return binary.BigEndian.Uint64(sum[:])
}
