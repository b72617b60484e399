// Package access opens the API's port, and tells clients of it in gateway.json.
// That file also carries the token and the port over a restart, so that an open
// page finds its way back.
package access

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"path/filepath"
	"strconv"

	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/durable"
)

const (
	formatVersion = 1
	minTokenBytes = 26
)

type stored struct {
	durable.Format
	URL   string `json:"url"`
	Token string `json:"token"`
	// Stopped keeps clients from sending the token to the port's next owner.
	Stopped bool `json:"stopped,omitempty"`
}

// Door is the open port.
type Door struct {
	Listener   net.Listener
	URL, Token string
	path       string
}

// Open listens on the address from the settings, which may be empty.
func Open(state, address string) (*Door, error) {
	door := &Door{path: filepath.Join(state, "gateway.json")}
	// The file is a cache: without it, browsers only have to be let in again.
	var last stored
	if durable.ReadJSON(door.path, formatVersion, &last) != nil || len(last.Token) < minTokenBytes {
		last = stored{Token: rand.Text()}
	}
	var err error
	for _, candidate := range candidates(address, last.URL) {
		if door.Listener, err = net.Listen("tcp", candidate); err == nil {
			break
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot serve the page and the API; choose another address with --http: %w", err)
	}
	door.URL, door.Token = LocalURL(door.Listener), last.Token
	if err := door.save(false); err != nil {
		_ = door.Listener.Close() // The first error is the one to report.
		return nil, err
	}
	return door, nil
}

// candidates lists the addresses to try. Where any port will do, the last one comes first.
func candidates(address, lastURL string) []string {
	host, port, _ := net.SplitHostPort(cmp.Or(address, "127.0.0.1:0"))
	if port != "0" {
		return []string{address}
	}
	var list []string
	if address == "" {
		list = append(list, net.JoinHostPort(host, strconv.Itoa(config.HTTPPort)))
	}
	if last, err := url.Parse(lastURL); err == nil && last.Port() != "" {
		list = append(list, net.JoinHostPort(host, last.Port()))
	}
	return append(list, net.JoinHostPort(host, "0"))
}

// LocalURL is where this PC reaches a listener.
func LocalURL(listener net.Listener) string {
	host, port, _ := net.SplitHostPort(listener.Addr().String())
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return (&url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}).String()
}

// MarkStopped tells clients that nothing listens any more.
func (d *Door) MarkStopped() error { return d.save(true) }

func (d *Door) save(stopped bool) error {
	data, err := json.MarshalIndent(stored{durable.Format{SchemaVersion: formatVersion}, d.URL, d.Token, stopped}, "", "  ")
	if err != nil {
		return err
	}
	return durable.WriteFile(d.path, append(data, '\n'))
}
