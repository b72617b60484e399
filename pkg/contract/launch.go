package contract

import (
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
)

// What installer offers for playing.
var (
	// Running holds the games that run here, by ID.
	Running = bus.NewTable[Session](Installer, "running")
	// FailedStarts holds the starts that failed after Play had answered, by ID, each
	// until its game is started again.
	FailedStarts = bus.NewTable[FailedStart](Installer, "failed_starts")
	// Play starts an installed game, after its set-up if that is due, and does not
	// wait for it to end.
	Play = bus.NewMethod[PlayRequest, Started](Installer, "play")
)

// NeedsElevation means that a script needs admin rights; ask again with a choice.
const NeedsElevation bus.Code = "needs_elevation"

// PlayRequest asks for a game to be started.
type PlayRequest struct {
	ID string `json:"id"`
	// Server starts the dedicated server instead.
	Server bool `json:"server,omitempty"`
	// Elevate is the player's choice on admin rights, or nil before being asked.
	Elevate *bool `json:"elevate,omitempty"`
}

// Started is a successful start.
type Started struct {
	// Notes tell the player what may go wrong, such as a missing helper program.
	Notes []string `json:"notes,omitempty"`
}

// FailedStart says why a game did not start after all.
type FailedStart struct {
	At    time.Time  `json:"at"`
	Error *bus.Error `json:"error"`
}

// Session says what runs of one game.
type Session struct {
	Game   bool `json:"game"`
	Server bool `json:"server"`
}
