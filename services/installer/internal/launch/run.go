package launch

import (
	"context"
	"fmt"
	"path/filepath"
)

// Start begins the first step. The returned function runs the others, and returns
// when the last has ended or ctx has. Many scripts start the game and end, so a
// Roster tells when the game has. The game outlives ctx, and Lanspread.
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
			case err := <-ended:
				if err != nil {
					return err
				}
			}
			// A set-up script's exit status says little, so it counts as done either way.
			if s.isSetup {
				p.stampSetup(s)
			}
		}
		return nil
	}, nil
}

// begin returns a channel that gets an error if the step turns out not to have run.
func (p *Plan) begin(s step) (ended <-chan error, err error) {
	wait, err := p.spawn(s)
	if err != nil {
		return nil, fmt.Errorf("start %s: %w", filepath.Base(s.path), err)
	}
	done := make(chan error, 1)
	go func() { done <- wait() }()
	return done, nil
}
