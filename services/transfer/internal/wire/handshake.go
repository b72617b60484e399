package wire

import "github.com/lanspread/lanspread/pkg/contract"

// Types of the messages that open, check and end a connection.
const (
	TypePartyOffer  = "PartyOffer"
	TypePartyAnswer = "PartyAnswer"
	TypePartyProof  = "PartyProof"
	TypeHello       = "Hello"
	TypeHelloAck    = "HelloAck"
	TypeWelcome     = "Welcome"
	TypePing        = "Ping"
	TypePong        = "Pong"
	TypeRename      = "Rename"
	TypeGoodbye     = "Goodbye"
)

// Hello is the body of Hello and HelloAck.
type Hello struct {
	PeerID   string `json:"peer_id"`
	ProtoVer int    `json:"proto_ver"`
	// ListenAddr is IP:PORT. An unspecified IP stands for the one that it came from.
	ListenAddr string `json:"listen_addr"`
	// Instance is new with each start, and tells a node from its clone.
	Instance string   `json:"instance"`
	Name     string   `json:"name"`
	Features []string `json:"features"`
	contract.Revision
}

// Party is the body of the three messages that prove a shared passphrase.
type Party struct {
	Share []byte `json:"share,omitempty"`
	Proof []byte `json:"proof,omitempty"`
}

// Rename tells of the sender's new name.
type Rename struct {
	Name string `json:"name"`
}

// Goodbye says that the sender is leaving.
type Goodbye struct {
	PeerID string `json:"peer_id"`
}
