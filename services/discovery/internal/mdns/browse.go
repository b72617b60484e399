package mdns

import (
	"context"
	"math/rand/v2"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/grandcat/zeroconf"

	"github.com/lanspread/lanspread/pkg/pace"
)

const (
	// roundLength ends a round before zeroconf would repeat its query.
	roundLength = time.Second
	// Every node answers every query, so each asks less often in a larger room. The
	// whole room then asks about once in roomInterval, whatever its size.
	roomInterval  = 10 * time.Second
	aloneInterval = 6 * time.Second
	// step is how often a waiting node looks whether it has become alone.
	step         = 2 * time.Second
	maxAddresses = 16
)

// browse works in rounds, because one browse reports each instance only once.
func (n Node) browse(ctx context.Context, adapters []net.Interface) {
	for alone := 0; ctx.Err() == nil; alone++ {
		if answered, err := n.round(ctx, adapters); err != nil {
			n.Log.Debug("cannot browse", "error", err)
		} else if answered {
			// The dials need their time; asking again would only slow the room down.
			alone = int(aloneInterval / step)
		}
		jitter := 0.5 + rand.Float64()
		for waited := time.Duration(0); ; waited += step {
			interval := min(time.Duration(alone)*step, aloneInterval)
			if peers := n.PeerCount(); peers > 0 {
				alone, interval = 0, time.Duration(peers+1)*roomInterval
			}
			if float64(waited) >= jitter*float64(interval) {
				break
			}
			if pace.Pause(ctx, step) != nil {
				return
			}
		}
	}
}

func (n Node) round(ctx context.Context, adapters []net.Interface) (answered bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, roundLength)
	defer cancel()
	resolver, err := zeroconf.NewResolver(zeroconf.SelectIPTraffic(zeroconf.IPv4), zeroconf.SelectIfaces(adapters))
	if err != nil {
		<-ctx.Done()
		return false, err
	}
	entries := make(chan *zeroconf.ServiceEntry, 64)
	err = resolver.Browse(ctx, serviceType, domain, entries)
	// zeroconf closes the channel when ctx ends, and blocks if it is not drained.
	for entry := range entries {
		if sighting, ok := parse(entry); ok && entry.Instance != n.name() {
			answered = true
			n.OnSighting(sighting)
		}
	}
	<-ctx.Done()
	return answered, err
}

func parse(entry *zeroconf.ServiceEntry) (sighting Sighting, ok bool) {
	for _, record := range entry.Text {
		switch key, value, _ := strings.Cut(record, "="); strings.ToLower(key) {
		case "peer_id":
			sighting.PeerID = value
		case "proto_ver":
			sighting.ProtoVer, _ = strconv.Atoi(value) // Zero stands for none.
		case "hostname":
			if plainHostname.MatchString(value) {
				sighting.Hostname = value
			}
		}
	}
	for _, address := range entry.AddrIPv4[:min(len(entry.AddrIPv4), maxAddresses)] {
		if ip, ok := netip.AddrFromSlice(address); ok {
			sighting.Addresses = append(sighting.Addresses, netip.AddrPortFrom(ip.Unmap(), uint16(entry.Port)))
		}
	}
	return sighting, uuid.Validate(sighting.PeerID) == nil && sighting.ProtoVer > 0 && len(sighting.Addresses) > 0
}
