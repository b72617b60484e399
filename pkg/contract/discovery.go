package contract

import (
	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// What discovery offers.
var (
	// Peers holds the peers that are here now, by peer ID.
	Peers = bus.NewTable[Peer](Discovery, "peers")
	// Offers holds the games that at least one peer can supply, by ID. Only Ready
	// peers count, and only signed packages once a key is trusted.
	Offers = bus.NewTable[Offer](Discovery, "offers")
	// TrustedKeys holds the organisers that the player trusts, present or not, by peer ID.
	TrustedKeys = bus.NewTable[TrustedKey](Discovery, "trusted_keys")

	// FindSources names who can supply a game, or gives NoSource. Just after the
	// node's start it first gives peers a moment to appear.
	FindSources = bus.NewMethod[GameRef, Sources](Discovery, "sources")
	// Trust changes whether a peer's key is trusted to sign packages. Only a peer
	// that is here can become trusted; otherwise it gives NotFound.
	Trust = bus.NewMethod[TrustRequest, Peer](Discovery, "trust")
)

// Peer is another node. Its name is plain text from a stranger, and need not be unique.
type Peer struct {
	PeerID string `json:"peer_id"`
	Name   string `json:"name"`
	// Label is Name, with the start of PeerID added where another PC has that name too.
	Label string `json:"label"`
	// Address is where it listens.
	Address   string `json:"address"`
	GameCount int    `json:"game_count"`
	// Fingerprint is its key in a form that people can compare.
	Fingerprint string `json:"fingerprint"`
	Trusted     bool   `json:"trusted"`
	// Speeds stay zero unless this node has a public page.
	Speeds
}

// TrustedKey is an organiser, under the name that it had when it was trusted.
type TrustedKey struct {
	PeerID      string `json:"peer_id"`
	Name        string `json:"name"`
	Fingerprint string `json:"fingerprint"`
}

// Offer is one game as the LAN has it.
type Offer struct {
	ID            string `json:"id"`
	Title         string `json:"title"`
	LatestVersion string `json:"latest_version"`
	// Size and ManifestHash are those of the copy that would be fetched. The hash is
	// empty while its holders are hashing.
	Size         int64  `json:"size"`
	ManifestHash string `json:"manifest_hash,omitempty"`
	// PeerCount counts Ready peers, of any version.
	PeerCount int `json:"peer_count"`
	// Signed is true when a trusted key vouches for it.
	Signed   bool           `json:"signed,omitempty"`
	Warnings []OfferWarning `json:"warnings,omitempty"`
}

// OfferWarning is a reason to look twice at an unsigned package.
type OfferWarning string

// Warnings on an offer.
const (
	CopiesDisagree OfferWarning = "copies_disagree"
	LoneNewer      OfferWarning = "lone_newer"
)

// Sources lists every Ready holder of a game, best first. The first has the copy
// to fetch: the latest version, and of that the content that most peers hold.
type Sources struct {
	Holders []Holder `json:"holders"`
}

// Holder is a peer with its copy of a game.
type Holder struct {
	PeerID string `json:"peer_id"`
	// Name is the peer's Label.
	Name    string `json:"name"`
	Version string `json:"version"`
	// ManifestHash is empty while the peer is still hashing.
	ManifestHash string               `json:"manifest_hash"`
	Signatures   []manifest.Signature `json:"signatures,omitempty"`
}

// TrustRequest trusts a peer's key, or stops trusting it.
type TrustRequest struct {
	PeerID  string `json:"peer_id"`
	Trusted bool   `json:"trusted"`
}
