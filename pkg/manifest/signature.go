package manifest

import (
	"crypto/ed25519"
)

// Signature is an organiser's word for one package.
type Signature struct {
	Key   ed25519.PublicKey `json:"key"`
	Value []byte            `json:"value"`
}

// The prefix keeps a package signature from meaning anything else that the key
// signs. The hash covers the ID and version already; naming them too lets a node
// that has only a summary see through an old package passed off as a new one.
func signedText(id, version, hash string) []byte {
	return appendText(appendText(appendText([]byte("lanspread package 1"), id), version), hash)
}

// Sign vouches for the manifest with this ID, version and hash.
func Sign(key ed25519.PrivateKey, id, version, hash string) Signature {
	public, _ := key.Public().(ed25519.PublicKey)
	return Signature{Key: public, Value: ed25519.Sign(key, signedText(id, version, hash))}
}

// Covers reports whether the signature is a true one, by its key, of the manifest
// with this ID, version and hash.
func (s Signature) Covers(id, version, hash string) bool {
	return hash != "" && len(s.Key) == ed25519.PublicKeySize && ed25519.Verify(s.Key, signedText(id, version, hash), s.Value)
}
