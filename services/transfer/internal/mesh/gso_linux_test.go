package mesh

import (
	"bytes"
	"encoding/binary"
	"net"
	"testing"
	"time"

	"golang.org/x/net/ipv4"
	"golang.org/x/sys/unix"

	"github.com/lanspread/lanspread/pkg/testkit"
)

func loopbackTrains(t *testing.T) *groConn {
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	conn, offloads := packetConn(socket).(*groConn)
	if !offloads {
		t.Skip("missing: UDP offload in the kernel")
	}
	_ = conn.SetReadDeadline(time.Now().Add(testkit.Patience))
	return conn
}

func segmentControl(t *testing.T, size int) []byte {
	header := unix.Cmsghdr{Level: unix.IPPROTO_UDP, Type: unix.UDP_SEGMENT}
	header.SetLen(unix.CmsgLen(2))
	control, err := binary.Append(nil, binary.NativeEndian, header)
	if err != nil {
		t.Fatal(err)
	}
	return append(binary.NativeEndian.AppendUint16(control, uint16(size)), make([]byte, unix.CmsgSpace(2)-unix.CmsgLen(2))...)
}

func TestTrainsArriveAsTheirPacketsInOrder(t *testing.T) {
	from, to := loopbackTrains(t), loopbackTrains(t)
	address, _ := to.LocalAddr().(*net.UDPAddr)
	var want [][]byte
	// The last train is full, and nothing follows it.
	for _, train := range [][2]int{{1400, 19600}, {1400, 19600}, {1400, 1500}, {1400, 19600}, {1200, 20400}, {50, 50}, {1400, 19600}} {
		var data []byte
		for len(data) < train[1] {
			want = append(want, bytes.Repeat([]byte{byte(len(want))}, min(train[0], train[1]-len(data))))
			data = append(data, want[len(want)-1]...)
		}
		if _, _, err := from.WriteMsgUDP(data, segmentControl(t, train[0]), address); err != nil {
			t.Fatal(err)
		}
	}
	packets := []ipv4.Message{{Buffers: [][]byte{make([]byte, 1452)}, OOB: make([]byte, controlSize)}}
	for i, packet := range want {
		if _, err := to.ReadBatch(packets, 0); err != nil || !bytes.Equal(packets[0].Buffers[0][:packets[0].N], packet) {
			t.Fatalf("packet %d has %d bytes, want %d (%v)", i, packets[0].N, len(packet), err)
		}
	}
}
