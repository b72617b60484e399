package contract

import "github.com/lanspread/lanspread/pkg/bus"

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

// Endpoint is this node as peers reach it.
type Endpoint struct {
	// Address is the bound address; its host may be unspecified.
	Address     string `json:"address"`
	Fingerprint string `json:"fingerprint"`
}
