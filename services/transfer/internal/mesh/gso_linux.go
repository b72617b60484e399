package mesh

import (
	"bytes"
	"net"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// quicTrain is the most that quic-go sends in one call. A train of about that
	// length is nearly always followed by another at once.
	quicTrain = 20 << 10
	// Three of them stay within Linux's 64 packets and 64 KiB.
	joinedTrain = 3 * quicTrain
	// trainWait bounds the wait for a follower that does not come.
	trainWait = 200 * time.Microsecond
)

// outgoingTrain is what waits to be sent with the next train to the same peer.
type outgoingTrain struct {
	mu            sync.Mutex
	data, control []byte
	to            *net.UDPAddr
	timer         *time.Timer
}

// WriteMsgUDP joins quic-go's short trains. At high speeds that saves both sides
// two of three system calls and wake-ups, and half of the acknowledgements.
func (c *groConn) WriteMsgUDP(data, control []byte, to *net.UDPAddr) (n, controlN int, err error) {
	t, segment := &c.outgoing, segmentSize(control, unix.UDP_SEGMENT)
	full := segment > 0 && len(data)%segment == 0 && len(data)+2*segment > quicTrain
	t.mu.Lock()
	waiting := len(t.data) > 0
	follows := waiting && t.to.AddrPort() == to.AddrPort()
	if follows && (!bytes.Equal(control, t.control) || len(t.data)+len(data) > joinedTrain) {
		_ = c.sendWaiting() // QUIC mends a loss, and meets a lasting error in the write below.
		follows, full = false, false
	}
	if !follows && (waiting || !full) {
		t.mu.Unlock()
		return c.UDPConn.WriteMsgUDP(data, control, to)
	}
	defer t.mu.Unlock()
	t.data, t.control, t.to = append(t.data, data...), append(t.control[:0], control...), to
	switch {
	case !full || len(t.data)+quicTrain > joinedTrain:
		err = c.sendWaiting()
	case t.timer == nil:
		t.timer = time.AfterFunc(trainWait, c.sendLate)
	case !follows:
		t.timer.Reset(trainWait)
	}
	return len(data), len(control), err
}

func (c *groConn) sendLate() {
	c.outgoing.mu.Lock()
	defer c.outgoing.mu.Unlock()
	_ = c.sendWaiting() // QUIC mends a loss, and meets a lasting error in its next write.
}

func (c *groConn) sendWaiting() (err error) {
	if t := &c.outgoing; len(t.data) > 0 {
		_, _, err = c.UDPConn.WriteMsgUDP(t.data, t.control, t.to)
		t.data = t.data[:0]
	}
	return err
}
