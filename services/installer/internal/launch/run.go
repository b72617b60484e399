package launch

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// Start begins the first step. The returned function runs the others, and returns
// when the game has ended or ctx has. The game outlives ctx, and Lanspread.
func (p *Plan) Start() (finish func(ctx context.Context) error, err error) {
	ended, err := p.begin(p.steps[0])
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context) error {
		for i, s := range p.steps {
			if i > 0 {
				if ended, err = p.begin(s); err != nil {
					return err
				}
			}
			select {
			case <-ctx.Done():
				return nil
			case <-ended:
			}
			// A set-up script's exit status says little, so it counts as done either way.
			if s.isSetup {
				// Without the stamp, set-up only runs once more.
				_ = os.WriteFile(filepath.Join(p.local, setupStamp), []byte(p.request.Dir), 0o644)
			}
		}
		// Many scripts start the game and end.
		for tick := time.Tick(time.Second); RunsFrom(p.local); {
			select {
			case <-ctx.Done():
				return nil
			case <-tick:
			}
		}
		return nil
	}, nil
}

func (p *Plan) begin(s step) (ended <-chan struct{}, err error) {
	wait, err := p.spawn(s)
	if err != nil {
		return nil, fmt.Errorf("start %s: %w", filepath.Base(s.path), err)
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		wait()
	}()
	return done, nil
}
