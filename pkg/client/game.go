package client

import "time"

// Localized is one text by language: de, en and fr. Any may be missing.
type Localized map[string]string

// Progress is work done out of a total, which is zero while unknown.
type Progress struct {
	Done  int64 `json:"done"`
	Total int64 `json:"total"`
}

// Game is a game as this node and the LAN have it. Its texts may come from strangers.
type Game struct {
	ID        string    `json:"id"`
	Title     string    `json:"title"`
	Genre     Localized `json:"genre,omitempty"`
	Publisher string    `json:"publisher"`
	Year      int       `json:"year" doc:"Zero when unknown."`
	Players   int       `json:"players" doc:"The most who can play together; zero when unknown."`
	CoverHash string    `json:"cover_hash" doc:"Empty without a cover; changes with it."`
	Origin    string    `json:"origin" doc:"Where its entry came from: catalog, added or peer."`

	Downloaded       bool   `json:"downloaded"`
	Installed        bool   `json:"installed"`
	Availability     string `json:"availability" doc:"Whether this node can supply it: ready, downloading, local_only or none."`
	Version          string `json:"version" doc:"YYYYMMDD of the package here; empty when absent or unknown."`
	InstalledVersion string `json:"installed_version"`
	LatestVersion    string `json:"latest_version" doc:"The newest version here or on the LAN."`
	UpdateAvailable  bool   `json:"update_available" doc:"An update would bring a newer package or install."`
	Size             int64  `json:"size" doc:"Bytes of the package here, or else of the one on offer."`
	HasServer        bool   `json:"has_server"`
	Problem          string `json:"problem,omitempty" doc:"Why the package here is not offered to peers."`

	PeerCount int      `json:"peer_count" doc:"Peers that can supply it."`
	Signed    bool     `json:"signed" doc:"A trusted key vouches for the package on offer."`
	Warnings  []string `json:"warnings,omitempty" doc:"Reasons to look twice at the offer: copies_disagree, lone_newer."`

	Operation     string   `json:"operation" doc:"The phase of its operation; empty when idle."`
	Progress      Progress `json:"progress" doc:"Bytes of that phase."`
	Running       bool     `json:"running"`
	ServerRunning bool     `json:"server_running"`

	FailedStart *FailedStart `json:"failed_start,omitempty" doc:"Its last start, if that failed after play had answered."`
}

// FailedStart says why a game did not start after all.
type FailedStart struct {
	At    time.Time `json:"at"`
	Error *Failure  `json:"error"`
}

// GameDetails is a Game with its bulky parts.
type GameDetails struct {
	Game
	Description Localized `json:"description,omitempty"`
	Dir         string    `json:"dir" doc:"Its folder on this node; empty when it has none."`
	Holders     []Holder  `json:"holders" doc:"The peers that can supply it, best first."`
}

// Holder is a peer with its copy of a game.
type Holder struct {
	PeerID       string `json:"peer_id"`
	Name         string `json:"name"`
	Version      string `json:"version"`
	ManifestHash string `json:"manifest_hash" doc:"Equal for equal copies; empty while the peer is hashing."`
}

// PlayOptions says how to start a game.
type PlayOptions struct {
	Server  bool  `json:"server,omitempty" doc:"Start the dedicated server instead."`
	Elevate *bool `json:"elevate,omitempty" doc:"The player's answer to needs_elevation."`
}

// Started is a game that was started.
type Started struct {
	Notes []string `json:"notes,omitempty" doc:"What may go wrong, such as a missing helper program."`
}
