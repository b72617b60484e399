package client

import (
	"context"
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/pace"
)

const (
	// restartPatience is how long a node may be away before it counts as gone.
	restartPatience = 30 * time.Second
	retryPause      = 200 * time.Millisecond
)

// Wait returns how an operation ended; if it failed, the error is its *Failure.
// progress may be nil, and is told each change. Wait outlasts a restart of any
// service, and gives up when the whole node has been away for 30 seconds.
func (c *Client) Wait(ctx context.Context, ticket string, progress func(Ticket)) (Outcome, error) {
	last := Ticket{Ticket: ticket}
	for query, heard := "", time.Now(); ; {
		now, err := get[Ticket](ctx, c, "/operations/"+segment(ticket)+query)
		switch {
		case err == nil && now.Outcome != nil && now.Outcome.Error != nil:
			return *now.Outcome, now.Outcome.Error
		case err == nil && now.Outcome != nil:
			return *now.Outcome, nil
		case err == nil:
			last, query, heard = now, "?wait=true", time.Now()
		case CodeOf(err) == "unavailable":
			now, query, heard = last.heldUp(err.Error()), "", time.Now()
		case errors.Is(err, ErrNoNode) && time.Since(heard) < restartPatience:
			now, query = last.heldUp("the node is not answering"), ""
		default:
			return Outcome{}, err
		}
		if progress != nil {
			progress(now)
		}
		if err != nil {
			_ = pace.Pause(ctx, retryPause)
		}
	}
}

func (t Ticket) heldUp(reason string) Ticket {
	operation := Operation{Ticket: t.Ticket, Phase: "queued"}
	if t.Operation != nil {
		operation = *t.Operation
	}
	operation.Waiting = reason
	return Ticket{Ticket: t.Ticket, Operation: &operation}
}
