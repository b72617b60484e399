package mesh

import (
	"encoding/json"
	"errors"
	"net/netip"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// Reason is why a connection was ended. It is the QUIC application error code.
type Reason quic.ApplicationErrorCode

// Reasons, with their numbers on the wire.
const (
	leaving Reason = iota
	// Misbehaved: a message was malformed, late or one of too many.
	Misbehaved
	OtherVersion
	OtherParty
	// duplicate: the two nodes have a connection already.
	duplicate
	// Twin: another running node has the key of one of the two.
	Twin
	// sameKey: the two ends are one node, or clones.
	sameKey
	Full
)

var reasonTexts = map[Reason]string{
	leaving:      "it is leaving",
	Misbehaved:   "the protocol was broken",
	OtherVersion: "it speaks another version of the protocol",
	OtherParty:   "it has another party passphrase",
	duplicate:    "it is connected already",
	Twin:         "two PCs share one key",
	sameKey:      "it has this node's own key",
	Full:         "there are too many connections",
}

// Rejection is a node that proved its key and did not become a peer, by either
// side's choice. Its JSON is the reason phrase of the connection's close.
type Rejection struct { //nolint:errname // The protocol's own word.
	Reason Reason     `json:"-"`
	PeerID string     `json:"-"`
	IP     netip.Addr `json:"-"`
	// Name, ProtoVer and Instance are the other node's, where the reason needs them.
	Name     string `json:"name,omitempty"`
	ProtoVer int    `json:"proto_ver,omitempty"`
	Instance string `json:"instance,omitempty"`
	// Twin is where the other holder of the key listens.
	Twin netip.AddrPort `json:"twin,omitzero"`
	// ByPeer is true if the other node ended the connection.
	ByPeer bool `json:"-"`
}

func (r *Rejection) Error() string {
	if text, known := reasonTexts[r.Reason]; known {
		return text
	}
	return "it ended the connection"
}

func hangUp(conn *quic.Conn, reason Rejection) {
	phrase, _ := json.Marshal(reason) // Plain fields always encode.
	_ = conn.CloseWithError(quic.ApplicationErrorCode(reason.Reason), string(phrase))
}

// rejectionBy returns what the other node said in closing, if err tells of that.
func rejectionBy(err error) (*Rejection, bool) {
	closed, ok := errors.AsType[*quic.ApplicationError](err)
	if !ok || !closed.Remote {
		return nil, false
	}
	rejection := &Rejection{Reason: Reason(closed.ErrorCode), ByPeer: true}
	_ = json.Unmarshal([]byte(closed.ErrorMessage), rejection) // The phrase is optional.
	rejection.Name = wire.Plain(rejection.Name, maxNameLength)
	return rejection, true
}

// report tells the owner what it can act on.
func (m *Mesh) report(rejection Rejection) {
	switch rejection.Reason {
	case leaving, duplicate:
	case sameKey:
		// TLS has proved that the other end holds this node's private key, which no
		// stranger can. Instances sort by start, so the later one gives way.
		if rejection.Instance != "" && rejection.Instance < m.instance && m.config.OnClone != nil {
			m.config.OnClone()
		}
	default:
		if m.config.OnReject != nil {
			m.config.OnReject(rejection)
		}
	}
}
