package contract

import (
	"crypto/ed25519"
	"fmt"
	"net/netip"

	"github.com/lanspread/lanspread/pkg/bus"
)

// ProtocolVersion is the peer protocol's. Additions go by features and leave it alone.
const ProtocolVersion = 1

// What transfer offers about peers.
var (
	// FetchDetails asks peers that hold a game for its catalog entry. The answer is
	// within limits of size, and otherwise a stranger's.
	FetchDetails = bus.NewMethod[GameRef, Details](Transfer, "fetch_details")
	// Sign signs a hashed game's manifest with the node's key, and has library keep it.
	Sign = bus.NewMethod[GameRef, bus.None](Transfer, "sign")
	// Listener has the Sole row while the peer endpoint is open.
	Listener = bus.NewTable[Endpoint](Transfer, "listener")
)

// What transfer does for discovery, which opens no connection itself.
var (
	// Links holds the connected peers, by peer ID.
	Links = bus.NewTable[Link](Transfer, "links")
	// Twins tells of an address at which, a peer says, a node has this node's key.
	Twins = bus.NewTopic[netip.AddrPort](Transfer, "twins")

	// Dial connects to a peer at an address, or to any node there if PeerID is empty.
	// It gives Unreachable, or Refused when a node answered that cannot be a peer.
	Dial = bus.NewMethod[PeerAddress, PeerRef](Transfer, "dial")
	// CheckRoutes ends the connections that a change of this PC's addresses has cut.
	CheckRoutes = bus.NewMethod[bus.None, bus.None](Transfer, "check_routes")
	// PullLibrary asks a peer for its library, as a delta from Known if it can.
	PullLibrary = bus.NewMethod[PullRequest, LibraryUpdate](Transfer, "pull_library")
	// PullPeers asks a peer for those of its peers that this node may lack.
	PullPeers = bus.NewMethod[PeerRef, []PeerAddress](Transfer, "pull_peers")
)

// Unreachable means that no node answered at an address.
const Unreachable bus.Code = "unreachable"

// Endpoint is this node as peers reach it.
type Endpoint struct {
	// Address is the bound address; its host may be unspecified.
	Address     string `json:"address"`
	Fingerprint string `json:"fingerprint"`
	// Instance is new each time that the endpoint opens.
	Instance string `json:"instance"`
}

// PeerRef names a peer.
type PeerRef struct {
	PeerID string `json:"peer_id"`
}

// PeerAddress is hearsay about where a peer listens.
type PeerAddress struct {
	PeerID  string         `json:"peer_id"`
	Address netip.AddrPort `json:"listen_addr"`
}

// Link is a connection to a peer.
type Link struct {
	// Session is new with each connection.
	Session string            `json:"session"`
	Key     ed25519.PublicKey `json:"key"`
	Name    string            `json:"name"`
	// Address is where the peer listens.
	Address netip.AddrPort `json:"address"`
	// Inbound is true if the peer dialled.
	Inbound bool `json:"inbound,omitempty"`
	// Library is the revision that the peer last announced. It is zero until the
	// peer has read its own library.
	Library Revision `json:"library"`
	// Delta leads to Library, if the peer sent one.
	Delta *Delta `json:"delta,omitempty"`
	Speeds
}

// Speeds is a node's traffic in bytes a second.
type Speeds struct {
	UploadSpeed   int64 `json:"upload_speed"`
	DownloadSpeed int64 `json:"download_speed"`
}

// Delta turns one revision of a library into a later one.
type Delta struct {
	LibraryID  string    `json:"library_id"`
	FromRev    uint64    `json:"from_rev"`
	FromDigest string    `json:"from_digest"`
	ToRev      uint64    `json:"to_rev"`
	ToDigest   string    `json:"to_digest"`
	Added      []Summary `json:"added,omitempty"`
	Updated    []Summary `json:"updated,omitempty"`
	Removed    []string  `json:"removed,omitempty"`
}

// From is the revision that the delta applies to.
func (d Delta) From() Revision { return Revision{d.LibraryID, d.FromRev, d.FromDigest} }

// To is the revision that the delta leads to.
func (d Delta) To() Revision { return Revision{d.LibraryID, d.ToRev, d.ToDigest} }

// PullRequest asks for a peer's library. Known is zero to get a snapshot.
type PullRequest struct {
	PeerID string   `json:"peer_id"`
	Known  Revision `json:"known"`
}

// LibraryUpdate holds one of the two.
type LibraryUpdate struct {
	Delta    *Delta    `json:"delta,omitempty"`
	Snapshot *Snapshot `json:"snapshot,omitempty"`
}

// OtherVersion is the finding on a node that speaks another version of the peer
// protocol, whether it said so in an announcement or in a handshake.
func OtherVersion(name string, ip netip.Addr, version int) Finding {
	who := "The PC at " + ip.String()
	if name != "" {
		who = fmt.Sprintf("%s (%s)", name, ip)
	}
	finding := Finding{
		Code: "peer_must_upgrade", Severity: Warning, Subject: ip.String(),
		Message: fmt.Sprintf("%s speaks protocol version %d and this PC version %d, so they cannot share games.", who, version, ProtocolVersion),
		Remedy:  who + " must upgrade Lanspread.",
	}
	if version > ProtocolVersion {
		finding.Code, finding.Remedy = "must_upgrade", "This PC must upgrade Lanspread."
	}
	return finding
}
