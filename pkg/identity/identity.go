// Package identity keeps a node's key, from which its peer ID follows.
package identity

import (
	"crypto/ed25519"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/google/uuid"

	"github.com/lanspread/lanspread/pkg/durable"
)

const formatVersion = 1

// Identity is who a node is.
type Identity struct {
	PeerID string
	Key    ed25519.PrivateKey
}

type stored struct {
	durable.Format
	Seed []byte `json:"seed"`
}

// PeerID is the version 8 UUID made of the SHA-256 of sixteen zero bytes and the key.
func PeerID(key ed25519.PublicKey) string {
	return uuid.NewHash(sha256.New(), uuid.Nil, key, 8).String()
}

// Path is the file that holds the key.
func Path(state string) string { return filepath.Join(state, "identity.json") }

// Load returns the identity in a state folder, and makes one the first time.
func Load(state string) (Identity, error) { return Replace(state, "") }

// Replace is Load, but makes a new identity if the stored one is peerID. A PC
// cloned from another's disk needs that.
func Replace(state, peerID string) (Identity, error) {
	if current, err := Read(state); err == nil && current.PeerID != peerID {
		return current, nil
	}
	if err := os.MkdirAll(state, 0o700); err != nil {
		return Identity{}, err
	}
	// Services that start together must agree on one key.
	lock := flock.New(Path(state) + ".lock")
	if err := lock.Lock(); err != nil {
		return Identity{}, fmt.Errorf("lock the node's key: %w", err)
	}
	defer lock.Close()
	if current, err := Read(state); !errors.Is(err, fs.ErrNotExist) && (err != nil || current.PeerID != peerID) {
		return current, err
	}
	_, key, err := ed25519.GenerateKey(nil)
	if err == nil {
		err = durable.WriteJSON(Path(state), formatVersion, stored{durable.Format{SchemaVersion: formatVersion}, key.Seed()})
	}
	if err != nil {
		return Identity{}, err
	}
	return Read(state)
}

// Read returns the stored identity, and never makes one.
func Read(state string) (Identity, error) {
	var file stored
	err := durable.ReadJSON(Path(state), formatVersion, &file)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable || errors.Is(err, durable.ErrNewer) {
		return Identity{}, err
	}
	if err != nil || len(file.Seed) != ed25519.SeedSize {
		// It may be an organiser's signing key, so it is not replaced unasked.
		return Identity{}, fmt.Errorf("the node's key in %s is damaged; restore that file, or delete it to become a new peer", Path(state))
	}
	key := ed25519.NewKeyFromSeed(file.Seed)
	public, _ := key.Public().(ed25519.PublicKey)
	return Identity{PeerID(public), key}, nil
}
