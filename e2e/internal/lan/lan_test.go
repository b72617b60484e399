package lan_test

import (
	"io"
	"net"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// pair returns two hosts. The second one echoes UDP on port 7.
func pair(t *testing.T) (a, b *lan.Host) {
	t.Helper()
	network := lan.New(t)
	a, b = network.Host(), network.Host()
	echo := listenUDP(t, b, ":7")
	go func() {
		packet := make([]byte, 64)
		for {
			n, from, err := echo.ReadFrom(packet)
			if err != nil {
				return
			}
			_, _ = echo.WriteTo(packet[:n], from)
		}
	}()
	return a, b
}

func listenUDP(t *testing.T, h *lan.Host, address string) (conn net.PacketConn) {
	t.Helper()
	var err error
	h.Do(func() { conn, err = net.ListenPacket("udp4", address) })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func answers(t *testing.T, from *lan.Host, address string) bool {
	t.Helper()
	to, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	conn := listenUDP(t, from, from.Addr(0))
	_ = conn.SetDeadline(time.Now().Add(300 * time.Millisecond))
	if _, err := conn.WriteTo([]byte("ping"), to); err != nil {
		return false
	}
	_, _, err = conn.ReadFrom(make([]byte, 64))
	return err == nil
}

func TestFaultsCutAHostOffUntilMended(t *testing.T) {
	t.Parallel()
	const allHosts = "224.0.0.1:7"
	for name, c := range map[string]struct {
		fault func(*lan.Host) (mend func())
		to    string
	}{
		"all":       {fault: (*lan.Host).DropAll},
		"inbound":   {fault: (*lan.Host).BlockInbound},
		"multicast": {fault: (*lan.Host).DropMulticast, to: allHosts},
		"loss":      {fault: func(h *lan.Host) func() { return h.Lose(1) }},
		"cable":     {fault: func(h *lan.Host) func() { h.Unplug(); return h.Plug }},
		"address":   {fault: func(h *lan.Host) func() { h.DropAddress(); return func() { h.NewAddress() } }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a, b := pair(t)
			reachable := func() bool {
				if c.to != "" {
					return answers(t, a, c.to)
				}
				return answers(t, a, b.Addr(7))
			}
			testkit.Eventually(t, "the host answers", reachable)
			mend := c.fault(b)
			if reachable() {
				t.Error("the host answers in spite of the fault")
			}
			mend()
			testkit.Eventually(t, "the host answers again", reachable)
		})
	}
}

func TestDeadEndIsUpButLeadsNowhere(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	a.AddDeadEnd("192.168.56.1/24")
	b.AddDeadEnd("192.168.56.2/24")
	testkit.Eventually(t, "the adapter answers its own host", func() bool { return answers(t, b, "192.168.56.2:7") })
	if answers(t, a, "192.168.56.2:7") {
		t.Error("the adapter answers another host")
	}
}

func TestDelayHoldsPacketsBothWays(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	b.Delay(25 * time.Millisecond)
	// The first exchange also waits for ARP, which would hide a one-sided delay.
	testkit.Eventually(t, "the host answers", func() bool { return answers(t, a, b.Addr(7)) })
	var took time.Duration
	testkit.Eventually(t, "the host answers", func() bool {
		began := time.Now()
		defer func() { took = time.Since(began) }()
		return answers(t, a, b.Addr(7))
	})
	if took < 50*time.Millisecond {
		t.Errorf("a round trip took %s", took)
	}
}

func TestLimitedLinkIsSlowAndCountsItsBytes(t *testing.T) {
	t.Parallel()
	const size = 1_500_000
	a, b := pair(t)
	b.Limit(20 * lan.Mbit)
	var listener net.Listener
	var err error
	b.Do(func() { listener, err = net.Listen("tcp", b.Addr(80)) })
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_, _ = conn.Write(make([]byte, size))
			_ = conn.Close()
		}
	}()

	began := time.Now()
	conn, err := a.DialContext(t.Context(), "tcp", b.Addr(80))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if n, err := io.Copy(io.Discard, conn); n != size {
		t.Fatalf("got %d bytes: %v", n, err)
	}
	if took := time.Since(began); took < 400*time.Millisecond {
		t.Errorf("the copy took only %s", took)
	}
	if traffic := b.Traffic(); traffic.Sent < size || traffic.Received > size/4 {
		t.Errorf("the sender counted %+v", traffic)
	}
}
