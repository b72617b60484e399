package lane

import (
	"bufio"
	"crypto/tls"
	"net"
	"sync"
	"time"
)

const (
	// readAhead takes many TLS records from the system in one call.
	readAhead = 256 << 10
	// lingerFor lets a last frame arrive: closing a socket with unread data resets it.
	lingerFor = time.Second
)

// stream is a mesh.Stream over one TLS connection.
type stream struct {
	*tls.Conn
	socket *batchingConn
}

func (s stream) Write(data []byte) (int, error) {
	s.socket.gather()
	n, err := s.Conn.Write(data)
	if flushErr := s.socket.flush(); flushErr != nil {
		return 0, flushErr
	}
	return n, err
}

func (s stream) Close() error {
	defer s.socket.Close()
	if err := s.CloseWrite(); err != nil {
		return err
	}
	_ = s.SetReadDeadline(time.Now().Add(lingerFor)) // A dead socket fails the read too.
	_, _ = s.socket.reader.Discard(1 << 20)          // Whatever ends it, the wait is over.
	return nil
}

func (s stream) Abort() {
	// A reset drops what the system has queued, as cancelling a QUIC stream does.
	_ = s.socket.SetLinger(0)
	_ = s.socket.Close()
}

var batches = sync.Pool{New: func() any { return new([]byte) }}

// batchingConn joins the 16 KiB records of one TLS write into one system call.
type batchingConn struct {
	*net.TCPConn
	reader *bufio.Reader

	mu    sync.Mutex
	batch *[]byte
}

func newBatchingConn(socket *net.TCPConn, readBuffer int) *batchingConn {
	return &batchingConn{TCPConn: socket, reader: bufio.NewReaderSize(socket, readBuffer)}
}

func (c *batchingConn) Read(data []byte) (int, error) { return c.reader.Read(data) }

func (c *batchingConn) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.batch == nil {
		return c.TCPConn.Write(data)
	}
	*c.batch = append(*c.batch, data...)
	return len(data), nil
}

func (c *batchingConn) gather() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.batch, _ = batches.Get().(*[]byte)
}

func (c *batchingConn) flush() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, err := c.TCPConn.Write(*c.batch)
	*c.batch = (*c.batch)[:0]
	batches.Put(c.batch)
	c.batch = nil
	return err
}
