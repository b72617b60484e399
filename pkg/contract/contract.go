// Package contract declares everything that crosses the bus, one file for each
// service that answers or publishes it. Fields may be added; none may change
// its meaning.
package contract

import (
	"github.com/lanspread/lanspread/pkg/bus"
)

// The services of a node.
const (
	Discovery = "discovery"
	Transfer  = "transfer"
	Library   = "library"
	Installer = "installer"
	Gateway   = "gateway"
)

// Services lists them all.
var Services = []string{Discovery, Transfer, Library, Installer, Gateway}

// Sole is the key of a table that has one row.
const Sole = "node"

// Codes of failures that callers act on.
const (
	// UnknownGame: the ID is in no catalog.
	UnknownGame bus.Code = "unknown_game"
	// NoSource: the game is known, but no peer can supply it.
	NoSource bus.Code = "no_source"
	// NotFound: some other named thing does not exist.
	NotFound bus.Code = "not_found"
	// Busy: another operation or activity is in the way.
	Busy bus.Code = "busy"
	// Preparing: the package is still being hashed; ask again.
	Preparing bus.Code = "preparing"
	// Refused: the request is sound, but the state of things forbids it.
	Refused bus.Code = "refused"
	// Invalid: the request itself is wrong.
	Invalid bus.Code = "invalid"
	// Cancelled: the player ended it.
	Cancelled bus.Code = "cancelled"
)

// GameRef names a game.
type GameRef struct {
	ID string `json:"id"`
}

// Progress is work in bytes. Total is zero while unknown.
type Progress struct {
	Done  int64 `json:"done"`
	Total int64 `json:"total"`
}

// Health is a service's sign of life.
type Health struct {
	Version string `json:"version"`
	PID     int    `json:"pid"`
	// RunID is new with each start of the service. In a container, PID is not.
	RunID string `json:"run_id"`
}

// Ping is answered for a service from the moment that it is ready.
func Ping(service string) bus.Method[bus.None, Health] {
	return bus.NewMethod[bus.None, Health](service, "ping")
}

// Severity ranks a Finding.
type Severity string

// Severities, mildest first.
const (
	Info    Severity = "info"
	Warning Severity = "warning"
	Problem Severity = "problem"
)

// Finding is one line of doctor's report.
type Finding struct {
	// Code is stable, such as "socket_buffers"; front ends translate by it.
	Code     string   `json:"code"`
	Severity Severity `json:"severity"`
	// Subject is the game, folder, interface or peer that it is about, if any.
	Subject string `json:"subject,omitempty"`
	Message string `json:"message"`
	Remedy  string `json:"remedy,omitempty"`
}

// Diagnose asks a service what it finds wrong or worth knowing. It answers quickly.
func Diagnose(service string) bus.Method[bus.None, []Finding] {
	return bus.NewMethod[bus.None, []Finding](service, "diagnose")
}
