package mesh

import (
	"cmp"
	"encoding/binary"
	"net"

	"golang.org/x/net/ipv4"
	"golang.org/x/sys/unix"
)

const (
	// maxTrain is the most that Linux joins into one read.
	maxTrain      = 64 << 10
	trainsPerRead = 8
	controlSize   = 128
)

// groConn lets Linux hand over a train of one sender's packets as a whole, which
// quic-go does not ask for itself. Embedding the socket keeps offload for sending.
type groConn struct {
	*net.UDPConn
	batches  *ipv4.PacketConn
	outgoing outgoingTrain
	trains   []ipv4.Message
	// unread are the trains of the last read, and offset is into the first of them.
	unread []ipv4.Message
	offset int
}

// packetConn is the socket as QUIC uses it.
func packetConn(socket *net.UDPConn) net.PacketConn {
	raw, err := socket.SyscallConn()
	if err != nil {
		return socket
	}
	if raw.Control(func(fd uintptr) { err = unix.SetsockoptInt(int(fd), unix.IPPROTO_UDP, unix.UDP_GRO, 1) }) != nil || err != nil {
		return socket
	}
	c := &groConn{UDPConn: socket, batches: ipv4.NewPacketConn(socket), trains: make([]ipv4.Message, trainsPerRead)}
	for i := range c.trains {
		c.trains[i] = ipv4.Message{Buffers: [][]byte{make([]byte, maxTrain)}, OOB: make([]byte, controlSize)}
	}
	return c
}

// ReadBatch cuts trains into the packets that quic-go expects.
func (c *groConn) ReadBatch(packets []ipv4.Message, flags int) (int, error) {
	if len(c.unread) == 0 {
		n, err := c.batches.ReadBatch(c.trains, flags)
		if err != nil {
			return 0, err
		}
		c.unread = c.trains[:n]
	}
	count := 0
	for ; count < len(packets) && len(c.unread) > 0; count++ {
		train, packet := &c.unread[0], &packets[count]
		end := min(train.N, c.offset+cmp.Or(segmentSize(train.OOB[:train.NN], unix.UDP_GRO), train.N))
		packet.N = copy(packet.Buffers[0], train.Buffers[0][c.offset:end])
		packet.NN, packet.Addr = copy(packet.OOB, train.OOB[:train.NN]), train.Addr
		if c.offset = end; end == train.N {
			c.unread, c.offset = c.unread[1:], 0
		}
	}
	return count, nil
}

// segmentSize finds the size of a train's packets in its control messages, or gives zero.
func segmentSize(control []byte, option int32) int {
	for len(control) >= unix.SizeofCmsghdr {
		header, body, rest, err := unix.ParseOneSocketControlMessage(control)
		switch {
		case err != nil:
			return 0
		case header.Level != unix.IPPROTO_UDP || header.Type != option:
		case len(body) == 2:
			return int(binary.NativeEndian.Uint16(body))
		case len(body) == 4:
			return int(binary.NativeEndian.Uint32(body))
		}
		control = rest
	}
	return 0
}
