package contract

import (
	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// What transfer offers about packages.
var (
	// Fetches holds the downloads, by game ID. A row stays, also when done or
	// failed, until Release or until its ticket leaves Operations.
	Fetches = bus.NewTable[Fetch](Transfer, "fetches")
	// Uploads holds what is being sent, by game ID and peer ID.
	Uploads = bus.NewTable[Upload](Transfer, "uploads")

	// FetchManifest gets a checked manifest from the best source that answers, or
	// NoSource. While that source hashes, Manifest is nil and Hashing is set. A holder
	// that is silent or whose gate is shut gives bus.Unavailable, which is worth a wait.
	FetchManifest = bus.NewMethod[GameRef, RemotePackage](Transfer, "fetch_manifest")
	// StartFetch starts a download, and does nothing if that ticket's is known.
	// Transfer holds gamedir.LockPackage from then until it is done or has failed.
	StartFetch = bus.NewMethod[FetchRequest, bus.None](Transfer, "start_fetch")
	// Release stops a game's download, cancels its streams and unused grants, and
	// returns once its files are closed. It waits on no peer.
	Release = bus.NewMethod[ReleaseRequest, bus.None](Transfer, "release")
	// GetTraffic returns counters since transfer started.
	GetTraffic = bus.NewMethod[bus.None, Traffic](Transfer, "traffic")
)

// RemotePackage is a peer's package.
type RemotePackage struct {
	Manifest *manifest.Manifest `json:"manifest,omitempty"`
	// Signatures are those that truly cover the manifest.
	Signatures []manifest.Signature `json:"signatures,omitempty"`
	// Source is the name of the peer that answered.
	Source  string   `json:"source"`
	Hashing Progress `json:"hashing"`
}

// FetchRequest has transfer make files equal to a manifest's.
//
// Transfer creates what is missing, sets each size, keeps every chunk that
// already hashes right at the target or at the file's own path, and fetches the
// rest. It never writes version.ini, and syncing is installer's job.
type FetchRequest struct {
	Ticket string `json:"ticket"`
	// Dir is the game's folder as an absolute path.
	Dir      string            `json:"dir"`
	Manifest manifest.Manifest `json:"manifest"`
	// Targets has one item for each file of the manifest.
	Targets []Target `json:"targets"`
	// VersionFile spares fetching version.ini, if it has the right hash.
	VersionFile []byte `json:"version_file,omitempty"`
}

// Target says where one file is written.
type Target struct {
	// Path is relative to the game's folder, with forward slashes. It is empty for
	// version.ini.
	Path string `json:"path"`
	// Fresh means that nothing is there worth reading back.
	Fresh bool `json:"fresh,omitempty"`
}

// FetchState is how a download stands.
type FetchState string

// States of a download.
const (
	// FetchChecking reads what is on disk already.
	FetchChecking FetchState = "checking"
	FetchRunning  FetchState = "running"
	// FetchWaiting has no source now, and goes on by itself.
	FetchWaiting FetchState = "waiting"
	FetchDone    FetchState = "done"
	FetchFailed  FetchState = "failed"
)

// Fetch is one download. Its progress changes at most a few times a second.
type Fetch struct {
	Ticket   string     `json:"ticket"`
	ID       string     `json:"id"`
	State    FetchState `json:"state"`
	Progress Progress   `json:"progress"`
	// Speed is in bytes a second.
	Speed int64 `json:"speed"`
	// SecondsLeft is zero when unknown.
	SecondsLeft int64 `json:"seconds_left"`
	// Reason says why it waits or failed.
	Reason string `json:"reason,omitempty"`
	// Sources only grows, so a position in it stays valid.
	Sources []SourceShare `json:"sources,omitempty"`
	// Map pictures the package in at most 512 cells: 0 is missing, 1 was on disk,
	// and 2+n came mostly from Sources[n].
	Map []int `json:"map,omitempty"`
	// VersionFile is the verified content of version.ini, once done.
	VersionFile []byte `json:"version_file,omitempty"`
}

// SourceShare is what one peer gave to a download.
type SourceShare struct {
	PeerID string `json:"peer_id"`
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	Speed  int64  `json:"speed"`
	// Lane is "quic" or "tcp".
	Lane string `json:"lane"`
}

// Upload is one game going to one peer.
type Upload struct {
	ID     string `json:"id"`
	PeerID string `json:"peer_id"`
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	Speed  int64  `json:"speed"`
}

// ReleaseRequest asks transfer to let go of a game.
type ReleaseRequest struct {
	ID string `json:"id"`
	// KeepArchives goes on relaying a finished download's archives, which the
	// commit and the install do not move.
	KeepArchives bool `json:"keep_archives,omitempty"`
}

// Traffic is transfer's counters.
type Traffic struct {
	BytesSent     int64 `json:"bytes_sent"`
	BytesReceived int64 `json:"bytes_received"`
	ChunksSent    int64 `json:"chunks_sent"`
	BadChunks     int64 `json:"bad_chunks"`
	GateQuestions int64 `json:"gate_questions"`
	GateRefusals  int64 `json:"gate_refusals"`
	// GateSeconds is the time spent on all questions together.
	GateSeconds float64 `json:"gate_seconds"`
}
