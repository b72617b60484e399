package dialer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

const (
	lookupPatience = 5 * time.Second
	lookupRetry    = 3 * time.Second
	lookupRefresh  = time.Minute
)

var errLoopbackOnly = errors.New("this node listens on loopback only")

type lookup struct {
	addresses []netip.AddrPort
	err       error
}

// FollowNamed keeps dialling the user's HOST:PORT addresses until ctx ends. Call
// it after SetNetwork.
func (d *Dialer) FollowNamed(ctx context.Context, typed []string) {
	d.mu.Lock()
	d.named = map[string]lookup{}
	d.syncNamed()
	loopbackOnly := d.network.LoopbackOnly()
	d.mu.Unlock()
	var following sync.WaitGroup
	for _, address := range typed {
		following.Go(func() {
			for ctx.Err() == nil {
				found, again := resolve(ctx, address, loopbackOnly), lookupRefresh
				if found.err != nil {
					again = lookupRetry
				}
				d.mu.Lock()
				d.named[address] = found
				d.syncNamed()
				d.mu.Unlock()
				select {
				case <-ctx.Done():
				case <-time.After(again):
				}
			}
		})
	}
	following.Wait()
}

func (d *Dialer) syncNamed() {
	wanted := map[contract.PeerAddress]bool{}
	for _, found := range d.named {
		for _, address := range found.addresses {
			wanted[contract.PeerAddress{Address: address}] = true
			d.book.add(contract.PeerAddress{Address: address}, Named, time.Now(), 0)
		}
	}
	maps.DeleteFunc(d.book.entries, func(target contract.PeerAddress, e *entry) bool { return e.source == Named && !wanted[target] })
	d.nudge()
}

func resolve(ctx context.Context, typed string, loopbackOnly bool) (found lookup) {
	host, portText, _ := net.SplitHostPort(typed) // The settings have checked its form.
	port, _ := strconv.ParseUint(portText, 10, 16)
	var ips []netip.Addr
	if ip, err := netip.ParseAddr(host); err == nil {
		ips = append(ips, ip)
	} else if strings.EqualFold(host, "localhost") {
		ips = append(ips, netip.AddrFrom4([4]byte{127, 0, 0, 1}), netip.IPv6Loopback())
	} else if !loopbackOnly {
		ctx, cancel := context.WithTimeout(ctx, lookupPatience)
		defer cancel()
		ips, found.err = net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	}
	for _, ip := range ips {
		if ip = ip.Unmap(); ip.IsLoopback() || !loopbackOnly {
			found.addresses = append(found.addresses, netip.AddrPortFrom(ip, uint16(port)))
		}
	}
	if loopbackOnly && len(found.addresses) == 0 {
		found.err = errLoopbackOnly
	}
	return found
}

// Findings tells of named addresses at which no node answers. Transfer tells of
// those that answer and refuse.
func (d *Dialer) Findings() (findings []contract.Finding) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, typed := range slices.Sorted(maps.Keys(d.named)) {
		trouble := d.named[typed].err
		for _, address := range d.named[typed].addresses {
			if trouble = d.book.entries[contract.PeerAddress{Address: address}].err; bus.CodeOf(trouble) != contract.Unreachable {
				trouble = nil
				break
			}
		}
		if trouble != nil {
			findings = append(findings, contract.Finding{
				Code: "peer_unreachable", Severity: contract.Warning, Subject: typed,
				Message: fmt.Sprintf("The peer %s cannot be reached: %v.", typed, trouble),
				Remedy:  "Check the address and port against what `lanspread doctor` shows on that PC, and its firewall.",
			})
		}
	}
	return findings
}
