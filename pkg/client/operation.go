package client

import "time"

// Action is what a player asks for.
type Action string

// Actions, named as their commands are.
const (
	Install   Action = "install"
	Download  Action = "download"
	Update    Action = "update"
	Uninstall Action = "uninstall"
	Remove    Action = "remove"
	Verify    Action = "verify"
	Repair    Action = "repair"
	Add       Action = "add"
)

// Request asks for an operation on one game.
type Request struct {
	ID     string      `json:"id" maxLength:"256"`
	Action Action      `json:"action" enum:"install,download,update,uninstall,remove,verify,repair,add"`
	Purge  bool        `json:"purge,omitempty" doc:"Makes uninstall delete the player's files too."`
	Folder *GameFolder `json:"folder,omitempty" doc:"What add packs."`
}

// GameFolder describes a folder that becomes a game.
type GameFolder struct {
	Dir     string `json:"dir" doc:"An absolute path on the node."`
	Title   string `json:"title"`
	Program string `json:"program,omitempty" doc:"The path inside dir that starts the game."`
	Version string `json:"version,omitempty" doc:"YYYYMMDD; today when absent."`
}

// Operation is queued or running work on one game. A game has at most one.
type Operation struct {
	Ticket   string   `json:"ticket" doc:"Names the operation for good, across a restart too."`
	ID       string   `json:"id"`
	Action   Action   `json:"action"`
	Phase    string   `json:"phase" doc:"queued, downloading, installing, updating, uninstalling, removing, verifying, repairing or packing."`
	Order    uint64   `json:"order" doc:"Sorts the queue, lowest first."`
	Progress Progress `json:"progress" doc:"Bytes of the current phase."`
	Waiting  string   `json:"waiting,omitempty" doc:"What holds it up."`
}

// Outcome is how an operation ended.
type Outcome struct {
	Ticket string    `json:"ticket"`
	ID     string    `json:"id"`
	Action Action    `json:"action"`
	Ended  time.Time `json:"ended"`
	Error  *Failure  `json:"error,omitempty" doc:"Absent after success."`
	Notes  []string  `json:"notes,omitempty" doc:"What else happened, such as files that were set aside."`
}

// Failure is why an operation failed.
type Failure struct { //nolint:errname // Named as in the OpenAPI document.
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (f *Failure) Error() string { return f.Message }

// Ticket tells how one operation stands.
type Ticket struct {
	Ticket    string     `json:"ticket"`
	Operation *Operation `json:"operation,omitempty" doc:"Present until it ends."`
	Transfer  *Transfer  `json:"transfer,omitempty" doc:"Present while it has a download."`
	Outcome   *Outcome   `json:"outcome,omitempty" doc:"Present once it has ended."`
}

// Step is the data of a lifecycle event.
type Step struct {
	ID     string   `json:"id"`
	Ticket string   `json:"ticket"`
	Error  *Failure `json:"error,omitempty"`
}

// Transfer is a download.
type Transfer struct {
	Ticket      string   `json:"ticket"`
	ID          string   `json:"id"`
	State       string   `json:"state" doc:"checking, running, waiting, done or failed."`
	Progress    Progress `json:"progress"`
	Speed       int64    `json:"speed" doc:"Bytes a second."`
	SecondsLeft int64    `json:"seconds_left" doc:"Zero when unknown."`
	Reason      string   `json:"reason,omitempty" doc:"Why it waits or failed."`
	Sources     []Source `json:"sources,omitempty" doc:"Only grows, so a position in it stays valid."`
	Map         []int    `json:"map,omitempty" doc:"The package in at most 512 cells: 0 is missing, 1 was on disk, 2+n came from sources[n]."`
}

// Source is what one peer gave to a download.
type Source struct {
	PeerID string `json:"peer_id"`
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	Speed  int64  `json:"speed"`
	Lane   string `json:"lane" doc:"quic or tcp."`
}

// Upload is one game going to one peer.
type Upload struct {
	ID     string `json:"id"`
	PeerID string `json:"peer_id"`
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	Speed  int64  `json:"speed"`
}
