package identity

import (
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"strings"
)

// Fingerprint is a key as people compare it: the first 128 bits of its SHA-256,
// in eight groups.
func Fingerprint(key ed25519.PublicKey) string {
	sum := sha256.Sum256(key)
	groups := make([]string, 8)
	for i := range groups {
		groups[i] = fmt.Sprintf("%X", sum[2*i:2*i+2])
	}
	return strings.Join(groups, " ")
}

// Public is the key that peers see.
func (i Identity) Public() ed25519.PublicKey { return ed25519.PublicKey(i.Key[ed25519.SeedSize:]) }
