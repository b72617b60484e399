package mesh

import (
	"github.com/quic-go/quic-go"
)

// maxStreams is how many streams one peer may have open towards this node.
const maxStreams = 128

// quicConfig starts with wide windows, because they hardly grow by themselves
// at a LAN's round-trip times. The connection's window is also the most memory
// that one peer can fill with bytes that nobody reads.
func quicConfig() *quic.Config {
	return &quic.Config{
		HandshakeIdleTimeout:           dialTimeout,
		MaxIdleTimeout:                 idleTimeout,
		KeepAlivePeriod:                pingAfter,
		MaxIncomingStreams:             maxStreams,
		MaxIncomingUniStreams:          -1,
		InitialStreamReceiveWindow:     4 << 20,
		MaxStreamReceiveWindow:         4 << 20,
		InitialConnectionReceiveWindow: 16 << 20,
		MaxConnectionReceiveWindow:     16 << 20,
	}
}
