package manifest

import (
	"crypto/ed25519"
)

// Signature is an organiser's word for one manifest hash.
type Signature struct {
	Key   ed25519.PublicKey `json:"key"`
	Value []byte            `json:"value"`
}

// The prefix keeps a package signature from meaning anything else that the key signs.
func signedText(hash string) []byte { return []byte("lanspread package 1 " + hash) }

// Sign vouches for the manifest with this hash.
func Sign(key ed25519.PrivateKey, hash string) Signature {
	public, _ := key.Public().(ed25519.PublicKey)
	return Signature{Key: public, Value: ed25519.Sign(key, signedText(hash))}
}

// Covers reports whether the signature is a true one of hash by its key.
func (s Signature) Covers(hash string) bool {
	return hash != "" && len(s.Key) == ed25519.PublicKeySize && ed25519.Verify(s.Key, signedText(hash), s.Value)
}
