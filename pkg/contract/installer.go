package contract

import (
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
)

// What installer offers.
var (
	// Operations is the operation table, by game ID. It appears when recovery has ended.
	Operations = bus.NewTable[Operation](Installer, "operations")
	// Outcomes holds how recent operations ended, by ticket. An outcome is there,
	// and library shows its effect, before its operation leaves the table.
	Outcomes = bus.NewTable[Outcome](Installer, "outcomes")
	// Lifecycle tells of each step of an operation as it happens.
	Lifecycle = bus.NewTopic[LifecycleEvent](Installer, "lifecycle")

	// Submit queues an operation. What is wrong already fails at once, with
	// UnknownGame, NoSource, Busy, Refused or Invalid. A request equal to the one
	// in the table gets that one's ticket.
	Submit = bus.NewMethod[Request, Ticket](Installer, "submit")
	// Cancel ends a game's operation, and returns when it has rolled back.
	Cancel = bus.NewMethod[GameRef, bus.None](Installer, "cancel")
	// MayServe is the gate, asked before every manifest and chunk. Any error means no.
	MayServe = bus.NewMethod[ServeRequest, Grant](Installer, "may_serve")
)

// Codes of an operation's failure.
const (
	// NoSpace: the disk is too small for the game, or has filled up.
	NoSpace bus.Code = "no_space"
	// Damaged: an archive, a package or an install fails its check.
	Damaged bus.Code = "damaged"
	// InUse: another program holds a file of the game open.
	InUse bus.Code = "in_use"
)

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
	ID     string `json:"id"`
	Action Action `json:"action"`
	// Purge makes Uninstall delete the player's files too.
	Purge bool `json:"purge,omitempty"`
	// Folder is what Add packs.
	Folder *Folder `json:"folder,omitempty"`
}

// Folder describes a folder that becomes a game.
type Folder struct {
	// Dir is an absolute path.
	Dir   string `json:"dir"`
	Title string `json:"title"`
	// Program is the path inside Dir that starts the game.
	Program string `json:"program,omitempty"`
	// Version is YYYYMMDD; empty means today.
	Version string `json:"version,omitempty"`
}

// Ticket names one operation for good, across a restart too.
type Ticket struct {
	Ticket string `json:"ticket"`
}

// Phase is what an operation is doing.
type Phase string

// Phases of an operation.
const (
	Queued       Phase = "queued"
	Downloading  Phase = "downloading"
	Installing   Phase = "installing"
	Updating     Phase = "updating"
	Uninstalling Phase = "uninstalling"
	Removing     Phase = "removing"
	Verifying    Phase = "verifying"
	Repairing    Phase = "repairing"
	Packing      Phase = "packing"
)

// Operation is a row of the operation table.
type Operation struct {
	Ticket string `json:"ticket"`
	ID     string `json:"id"`
	Action Action `json:"action"`
	Phase  Phase  `json:"phase"`
	// Order sorts the queue, lowest first.
	Order uint64 `json:"order"`
	// Progress is of the current phase, and changes at most a few times a second.
	Progress Progress `json:"progress"`
	// Waiting says what holds the operation up, if anything.
	Waiting string `json:"waiting,omitempty"`
}

// Active reports whether the operation holds its game. A queued one does not.
func (o Operation) Active() bool { return o.Phase != Queued }

// Outcome is how an operation ended.
type Outcome struct {
	Ticket string    `json:"ticket"`
	ID     string    `json:"id"`
	Action Action    `json:"action"`
	Ended  time.Time `json:"ended"`
	// Error is nil after success.
	Error *bus.Error `json:"error,omitempty"`
	// Notes tell the player what else happened: nothing to do, a skipped link,
	// files set aside and where, the files that verify found wrong.
	Notes []string `json:"notes,omitempty"`
}

// LifecycleKind names a step of an operation.
type LifecycleKind string

// Steps of operations.
const (
	DownloadBegin     LifecycleKind = "game-download-begin"
	DownloadFinished  LifecycleKind = "game-download-finished"
	DownloadFailed    LifecycleKind = "game-download-failed"
	InstallBegin      LifecycleKind = "game-install-begin"
	UnpackFinished    LifecycleKind = "game-unpack-finished"
	InstallFailed     LifecycleKind = "game-install-failed"
	UninstallBegin    LifecycleKind = "game-uninstall-begin"
	UninstallFinished LifecycleKind = "game-uninstall-finished"
	UninstallFailed   LifecycleKind = "game-uninstall-failed"
)

// LifecycleEvent is one step of one operation.
type LifecycleEvent struct {
	Kind   LifecycleKind `json:"kind"`
	ID     string        `json:"id"`
	Ticket string        `json:"ticket"`
	Error  *bus.Error    `json:"error,omitempty"`
}

// ServeRequest is transfer's question at the gate.
type ServeRequest struct {
	ID string `json:"id"`
	// Relay asks for a chunk by content. It is granted as any other request is,
	// and also during a download or install of the manifest ManifestHash.
	Relay        bool   `json:"relay,omitempty"`
	ManifestHash string `json:"manifest_hash,omitempty"`
}

// Grant lets transfer serve once.
type Grant struct {
	// Relaying is true when the grant rests on an operation, and so covers only
	// chunks that transfer has verified for it.
	Relaying bool `json:"relaying,omitempty"`
}
