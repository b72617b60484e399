package libraries

import (
	"crypto/ed25519"
	"errors"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	maxToken      = 128
	maxTitle      = 200
	maxSignatures = 8
)

func checkRevision(revision contract.Revision) error {
	if revision.Digest == "" || len(revision.Digest) > maxToken || len(revision.LibraryID) > maxToken {
		return wire.Refuse(wire.Malformed, "a library's ID or digest is missing or over %d bytes", maxToken)
	}
	return nil
}

func decodeDelta(frame wire.Frame) (*contract.Delta, error) {
	var message wire.LibraryDelta
	if err := frame.Decode(&message); err != nil {
		return nil, err
	}
	delta := &message.Delta
	if err := errors.Join(checkRevision(delta.From()), checkRevision(delta.To()), checkGames(delta.Added), checkGames(delta.Updated)); err != nil {
		return nil, err
	}
	for _, id := range delta.Removed {
		if err := gamedir.CheckID(id); err != nil {
			return nil, wire.Refuse(wire.Malformed, "%v", err)
		}
	}
	return delta, nil
}

// checkGames refuses what no honest node sends, and trims the rest to its bounds.
func checkGames(games []contract.Summary) error {
	for i := range games {
		game := &games[i]
		if err := gamedir.CheckID(game.ID); err != nil {
			return wire.Refuse(wire.Malformed, "%v", err)
		}
		badHash := game.ManifestHash != "" && (len(game.ManifestHash) != 2*manifest.HashSize || strings.Trim(game.ManifestHash, "0123456789abcdef") != "")
		if badHash || game.Size < 0 || game.Version != "" && game.Version != gamedir.ParseVersion([]byte(game.Version)) {
			return wire.Refuse(wire.Malformed, "the hash, size or version of %s is malformed", game.ID)
		}
		game.Title = wire.Plain(game.Title, maxTitle)
		game.Availability = contract.Availability(wire.Plain(string(game.Availability), 32))
		usable := slices.DeleteFunc(game.Signatures, func(s manifest.Signature) bool {
			return len(s.Key) != ed25519.PublicKeySize || len(s.Value) != ed25519.SignatureSize
		})
		game.Signatures = append([]manifest.Signature(nil), usable[:min(len(usable), maxSignatures)]...)
	}
	return nil
}
