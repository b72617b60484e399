//go:build !linux

package mesh

import "net"

// packetConn is the socket as QUIC uses it.
func packetConn(socket *net.UDPConn) net.PacketConn { return socket }
