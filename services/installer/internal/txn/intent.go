package txn

import (
	"encoding/json"
	"errors"
	"io/fs"
	"time"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

const intentFormat = 1

type state string

const (
	none         state = "None"
	installing   state = "Installing"
	updating     state = "Updating"
	uninstalling state = "Uninstalling"
)

// intent is the content of gamedir.IntentFile: what is being done to local/.
type intent struct {
	durable.Format
	ID string `json:"id"`
	// RecordedAt is in seconds since 1970. Nothing depends on it.
	RecordedAt int64  `json:"recorded_at"`
	State      state  `json:"state"`
	Version    string `json:"eti_version,omitempty"`
	Purge      bool   `json:"purge,omitempty"`
}

// readIntent gives None for a log that is missing, damaged or another game's,
// since such a log proves nothing. One that cannot be read is an error.
func (g *Game) readIntent(f Folder) (intent, error) {
	if !f.has(gamedir.IntentFile) {
		return intent{State: none}, nil
	}
	path := f.path(gamedir.IntentFile)
	data, err := disk.ReadFile(g.FS, path, 1<<20)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return intent{}, err
	}
	var recorded intent
	switch err := durable.Decode(data, intentFormat, &recorded); {
	case errors.Is(err, durable.ErrNewer):
		return intent{}, refuse("%s: %w", path, err)
	case err != nil || recorded.SchemaVersion != intentFormat || gamedir.Fold(recorded.ID) != g.ID:
		return intent{State: none}, nil
	}
	switch recorded.State {
	case installing, updating, uninstalling:
		return recorded, nil
	default:
		return intent{State: none}, nil
	}
}

func (g *Game) record(next intent) error {
	next.SchemaVersion, next.ID, next.RecordedAt = intentFormat, g.ID, time.Now().Unix()
	data, _ := json.Marshal(next) // Strings and numbers always encode.
	return diskio.Replace(g.FS, g.path(gamedir.IntentFile), append(data, '\n'))
}
