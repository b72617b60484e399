package host

import (
	"io"
	"log/slog"

	"github.com/lanspread/lanspread/pkg/config"
)

func newLogger(settings *config.Live, out io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: liveLevel{settings}}
	if settings.Get().Log.Format == "json" {
		return slog.New(slog.NewJSONHandler(out, options))
	}
	return slog.New(slog.NewTextHandler(out, options))
}

// liveLevel lets an organiser turn on debug logs without a restart.
type liveLevel struct{ settings *config.Live }

func (l liveLevel) Level() (level slog.Level) {
	_ = level.UnmarshalText([]byte(l.settings.Get().Log.Level)) // The settings hold only valid names.
	return level
}
