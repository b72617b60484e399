package wire

import "github.com/lanspread/lanspread/pkg/contract"

// Types of the messages between admitted peers, other than those about packages.
const (
	TypeLibrarySummary  = "LibrarySummary"
	TypeLibraryDelta    = "LibraryDelta"
	TypeGetLibrary      = "GetLibrary"
	TypeLibrarySnapshot = "LibrarySnapshot"
	TypeGetPeers        = "GetPeers"
	TypePeers           = "Peers"
	TypeGetDetails      = "GetDetails"
	TypeDetails         = "Details"
	TypeWatchSpeeds     = "WatchSpeeds"
	TypeSpeeds          = "Speeds"
	TypeDialBack        = "DialBack"
	TypeDialedBack      = "DialedBack"
)

// LibrarySummary announces a revision without its games.
type LibrarySummary struct {
	PeerID  string `json:"peer_id"`
	Summary struct {
		contract.Revision
		GameCount int `json:"game_count"`
	} `json:"summary"`
}

// LibraryDelta announces a revision, or answers GetLibrary.
type LibraryDelta struct {
	PeerID string         `json:"peer_id"`
	Delta  contract.Delta `json:"delta"`
}

// GetLibrary asks for a delta from Known, or else a snapshot.
type GetLibrary struct {
	Known contract.Revision `json:"known"`
}

// LibrarySnapshot is one page of a library.
type LibrarySnapshot struct {
	PeerID   string            `json:"peer_id"`
	Snapshot contract.Snapshot `json:"snapshot"`
	More     bool              `json:"more,omitempty"`
}

// Buckets is the number of groups that peer IDs fall into.
const Buckets = 16

// GetPeers asks for the peers of each bucket whose sum differs.
type GetPeers struct {
	Buckets [Buckets]uint32 `json:"buckets"`
}

// Peers answers GetPeers.
type Peers struct {
	Peers []contract.PeerAddress `json:"peers,omitempty"`
}

// DialedBack tells whether a stranger's packet reached the asker's port.
type DialedBack struct {
	Reached bool `json:"reached"`
}
