package node

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

// longPoll is the longest that a read of a ticket waits for a change.
const longPoll = 2 * time.Second

// Submit queues an operation.
func (n *Node) Submit(ctx context.Context, request client.Request) (client.Ticket, error) {
	asked := contract.Request{ID: request.ID, Action: contract.Action(request.Action), Purge: request.Purge}
	if folder := request.Folder; folder != nil {
		asked.Folder = &contract.Folder{Dir: folder.Dir, Title: folder.Title, Program: folder.Program, Version: folder.Version}
	}
	ticket, err := act(ctx, n, contract.Installer, actionTimeout, contract.Submit, asked)
	if bus.CodeOf(err) == contract.UnknownGame {
		_ = n.sync(ctx, n.catalog)
	}
	return client.Ticket{Ticket: ticket.Ticket}, n.suggesting(request.ID, err)
}

// Ticket tells how an operation stands. With wait, it first gives it a moment to change.
func (n *Node) Ticket(ctx context.Context, ticket string, wait bool) (client.Ticket, error) {
	first, err := n.syncedTicket(ctx, ticket)
	if err != nil || !wait || first.Operation == nil {
		return first, err
	}
	for timeout := time.After(longPoll); ; {
		operations, fetches := n.operations.Changed(), n.fetches.Changed()
		operation, _ := n.operations.Get(first.Operation.ID)
		if operation.Ticket != ticket {
			return n.syncedTicket(ctx, ticket)
		}
		if now := n.ticketOf(operation); !reflect.DeepEqual(now, first) {
			return now, nil
		}
		select {
		case <-operations:
		case <-fetches:
		case <-timeout:
			return first, nil
		case <-ctx.Done():
			return first, nil
		}
	}
}

// syncedTicket shows an outcome only once its operation has left the table, so that
// whoever sees it also finds the game idle.
func (n *Node) syncedTicket(ctx context.Context, ticket string) (client.Ticket, error) {
	if err := n.sync(ctx, n.operations); err != nil {
		return client.Ticket{}, err
	}
	for _, operation := range n.operations.Rows() {
		if operation.Ticket == ticket {
			return n.ticketOf(operation), nil
		}
	}
	if err := n.sync(ctx, n.outcomes); err != nil {
		return client.Ticket{}, err
	}
	if outcome, ended := n.outcomes.Get(ticket); ended {
		return client.Ticket{Ticket: ticket, Outcome: new(outcomeOf(outcome))}, nil
	}
	return client.Ticket{}, bus.Errorf(contract.NotFound, "the installer knows no operation with the ticket %.80q", ticket)
}

func (n *Node) ticketOf(operation contract.Operation) client.Ticket {
	ticket := client.Ticket{Ticket: operation.Ticket, Operation: new(operationOf(operation))}
	if fetch, ok := n.fetches.Get(operation.ID); ok && fetch.Ticket == operation.Ticket {
		ticket.Transfer = new(transferOf(fetch))
	}
	return ticket
}

// Operations lists the operation table in queue order.
func (n *Node) Operations(ctx context.Context) []client.Operation {
	return sorted(ctx, n, n.operations, operationOf, func(a, b client.Operation) int { return cmp.Compare(a.Order, b.Order) })
}

// Outcomes lists how recent operations ended, oldest first.
func (n *Node) Outcomes(ctx context.Context) []client.Outcome {
	return sorted(ctx, n, n.outcomes, outcomeOf, func(a, b client.Outcome) int { return a.Ended.Compare(b.Ended) })
}

// Transfers lists the downloads.
func (n *Node) Transfers(ctx context.Context) []client.Transfer {
	return sorted(ctx, n, n.fetches, transferOf, func(a, b client.Transfer) int { return cmp.Compare(a.ID, b.ID) })
}

// Uploads lists what is being sent.
func (n *Node) Uploads(ctx context.Context) []client.Upload {
	return sorted(ctx, n, n.uploads, uploadOf, func(a, b client.Upload) int {
		return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.PeerID, b.PeerID))
	})
}

func sorted[Row, Out any](ctx context.Context, n *Node, from table[Row], convert func(Row) Out, order func(a, b Out) int) []Out {
	_ = n.sync(ctx, from)
	list := listOf(from.Rows(), convert)
	slices.SortFunc(list, order)
	return list
}

// Ended counts the outcomes that the gateway has seen since it started.
func (n *Node) Ended() (succeeded, failed int64) { return n.succeeded.Load(), n.failed.Load() }

// countEnded relies on an outcome never changing once it is there.
func (n *Node) countEnded(tickets []string) {
	for _, ticket := range tickets {
		switch outcome, ok := n.outcomes.Get(ticket); {
		case ok && outcome.Error == nil:
			n.succeeded.Add(1)
		case ok && outcome.Error.Code != contract.Cancelled:
			n.failed.Add(1)
		}
	}
}
