// Package bus is how services talk: typed JSON over NATS, never file data.
//
// A Method is a request with one reply. A Topic is a stream of events that may
// be lost. A Table is state with one owner, which any service can follow: a
// follower that misses a change, starts late or outlives the owner catches up
// by itself. Bodies of any size cross the bus in pages.
//
// Subjects are lanspread.<peer id>.req.v1.<service>.<name> for requests and
// lanspread.<peer id>.evt.v1.<service>.<name> for events, so many nodes can
// share a cluster, and a wildcard on events never swallows a request.
package bus
