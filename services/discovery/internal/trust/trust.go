// Package trust stores the keys that the player trusts to sign packages.
package trust

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/textfile"
)

const formatVersion = 1

// Organiser is a trusted key, with the name that its node had then.
type Organiser struct {
	Key  ed25519.PublicKey `json:"key"`
	Name string            `json:"name"`
}

type stored struct {
	durable.Format
	Keys []Organiser `json:"keys"`
}

func path(state string) string { return filepath.Join(state, "trust.json") }

// Load fails on a file that it cannot read: going on would offer unsigned packages
// to a player who asked for none.
func Load(state string) ([]Organiser, error) {
	data, err := os.ReadFile(path(state))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("read the trusted keys: %w", err)
	}
	var file stored
	err = durable.Decode([]byte(textfile.Decode(data)), formatVersion, &file)
	if errors.Is(err, durable.ErrNewer) {
		return nil, fmt.Errorf("read %s: %w", path(state), err)
	}
	if err != nil || file.SchemaVersion == 0 || slices.ContainsFunc(file.Keys, func(o Organiser) bool { return len(o.Key) != ed25519.PublicKeySize }) {
		return nil, fmt.Errorf("the trusted keys in %s are damaged; restore that file, or delete it and trust the organiser again", path(state))
	}
	return file.Keys, nil
}

// Save replaces the stored keys.
func Save(state string, organisers []Organiser) error {
	return durable.WriteJSON(path(state), formatVersion, stored{durable.Format{SchemaVersion: formatVersion}, organisers})
}
