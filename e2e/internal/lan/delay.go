package lan

import (
	"os"
	"time"
)

// Delay holds every packet from and to the host for that long, so a round trip
// takes twice as much. Call it once. Not every kernel has netem, so the test
// itself carries the packets between two tap devices, at some cost in CPU.
func (h *Host) Delay(oneWay time.Duration) *Host {
	h.t.Helper()
	backend := h.lan.backend
	detour, nearName, farName := h.lan.name("detour"), h.lan.name("tap"), h.lan.name("tap")
	near, far := backend.tap(nearName), backend.tap(farName)
	go carry(near, far, oneWay)
	go carry(far, near, oneWay)
	backend.ip(
		"link add "+detour+" up type bridge mcast_snooping 0",
		"link set "+nearName+" master "+detour+" txqueuelen 10000 up",
		"link set "+farName+" master switch txqueuelen 10000 up",
		"link set "+h.port+" master "+detour,
	)
	return h
}

func (n *namespace) tap(name string) (tap *os.File) {
	n.t.Helper()
	var err error
	n.Do(func() { tap, err = openTap(name) })
	if err != nil {
		n.t.Fatalf("make a tap device: %v", err)
	}
	n.t.Cleanup(func() { _ = tap.Close() })
	return tap
}

// carry copies packets until from is closed.
func carry(from, to *os.File, delay time.Duration) {
	type packet struct {
		data []byte
		due  time.Time
	}
	inFlight := make(chan packet, 1<<14)
	defer close(inFlight)
	go func() {
		for p := range inFlight {
			time.Sleep(time.Until(p.due))
			_, _ = to.Write(p.data) // A cable may lose a packet.
		}
	}()
	for {
		data := make([]byte, 1536)
		n, err := from.Read(data)
		if err != nil {
			return
		}
		inFlight <- packet{data[:n], time.Now().Add(delay)}
	}
}
