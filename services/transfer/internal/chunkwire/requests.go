// Package chunkwire declares the messages that move packages between peers.
// docs/transfer.md specifies them.
package chunkwire

import (
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// Features that a peer announces.
const (
	// FeatureStreams means that it answers OpenChunks.
	FeatureStreams = "chunk_streams"
	// FeatureRelay means that it may do so while it downloads or installs.
	FeatureRelay = "relay"
)

// Types of requests, each followed by those of its replies.
const (
	TypeGetGame      = "GetGame"
	TypeGame         = "Game"
	TypeManifestPage = "ManifestPage"

	TypeGetGameFileData  = "GetGameFileData"
	TypeGetGameFileChunk = "GetGameFileChunk"
	TypeFileData         = "FileData"

	TypeFetching = "Fetching"

	TypeOpenChunks = "OpenChunks"
	TypeChunksOpen = "ChunksOpen"
)

// Codes of refusals.
const (
	// Closed means that the gate said no, or nothing.
	Closed wire.Code = "closed"
	// Changed means that the source no longer has the content that was asked for.
	Changed wire.Code = "changed"
)

// MaxSignatures bounds the signatures that travel with a manifest.
const MaxSignatures = 16

// GetGame asks for a game's manifest.
type GetGame struct {
	GameID string `json:"game_id"`
}

// Game heads the pages of a manifest. While the source hashes, only Hashing is set.
type Game struct {
	ManifestHash string               `json:"manifest_hash,omitempty"`
	Version      string               `json:"version,omitempty"`
	Program      string               `json:"program,omitempty"`
	Signatures   []manifest.Signature `json:"signatures,omitempty"`
	Hashing      contract.Progress    `json:"hashing,omitzero"`
}

// GetFile is the body of GetGameFileData, and with a range that of GetGameFileChunk.
type GetFile struct {
	GameID       string `json:"game_id"`
	RelativePath string `json:"relative_path"`
	Offset       int64  `json:"offset,omitempty"`
	Length       int64  `json:"length,omitempty"`
	// ManifestHash, if set, has any other copy refused.
	ManifestHash string `json:"manifest_hash,omitempty"`
}

// FileData is followed by Length raw bytes.
type FileData struct {
	Length int64 `json:"length"`
}

// Fetching says that the sender downloads a package and relays it. A peer that
// does the same replies with the same.
type Fetching struct {
	GameID       string `json:"game_id"`
	ManifestHash string `json:"manifest_hash"`
}

// OpenChunks starts a stream of records about one package.
type OpenChunks struct {
	GameID       string `json:"game_id"`
	ManifestHash string `json:"manifest_hash"`
	// Relay accepts a source that is still downloading.
	Relay bool `json:"relay,omitempty"`
	// Extra marks a further stream to the same source, which needs no Have records.
	Extra bool `json:"extra,omitempty"`
}

// ChunksOpen accepts OpenChunks.
type ChunksOpen struct {
	// Partial means that the source holds only the chunks that its Have records name.
	Partial bool `json:"partial,omitempty"`
	// TCPPort is where the source takes streams over TLS, or zero.
	TCPPort uint16 `json:"tcp_port,omitempty"`
}
