// Package node is the gateway's picture of the other services: copies of their
// tables, joined into the API's types. It holds nothing that they cannot tell again.
package node

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/gateway/internal/stream"
)

// A read waits this long for a service, and then uses what it last said.
const (
	patienceWhenUp   = 3 * time.Second
	patienceWhenDown = 250 * time.Millisecond
)

// Node reads the services and acts through them.
type Node struct {
	// Events carries every change of what Node's methods return.
	Events *stream.Hub
	env    service.Env

	catalog      table[contract.Entry]
	games        table[contract.Game]
	library      table[contract.LibraryStatus]
	offers       table[contract.Offer]
	peers        table[contract.Peer]
	trusted      table[contract.TrustedKey]
	operations   table[contract.Operation]
	outcomes     table[contract.Outcome]
	running      table[contract.Session]
	failedStarts table[contract.FailedStart]
	fetches      table[contract.Fetch]
	uploads      table[contract.Upload]
	listener     table[contract.Endpoint]

	// publishing keeps an older reading from reaching Events after a newer one.
	publishing sync.Mutex

	mu     sync.Mutex
	health map[string]health
	public Public

	succeeded, failed atomic.Int64
}

// table is a replica that knows its owner.
type table[Row any] struct {
	*bus.Replica[Row]
	service string
}

func (t table[Row]) owner() string { return t.service }

type syncer interface {
	Sync(context.Context) error
	owner() string
}

// sync brings tables up to date, so that a read shows the effect of all that has
// returned before it. Callers that can do with the last known rows drop the error.
func (n *Node) sync(ctx context.Context, tables ...syncer) error {
	for _, err := range inParallel(tables, func(t syncer) error {
		ctx, cancel := n.patience(ctx, t.owner())
		defer cancel()
		return t.Sync(ctx)
	}) {
		if err != nil {
			return err
		}
	}
	return nil
}

// patience keeps a frozen service from slowing every read.
func (n *Node) patience(ctx context.Context, service string) (context.Context, context.CancelFunc) {
	if n.healthOf(service).frozen {
		return context.WithTimeout(ctx, patienceWhenDown)
	}
	return context.WithTimeout(ctx, patienceWhenUp)
}

// ask is Call for a method that answers at once.
func ask[Request, Reply any](ctx context.Context, n *Node, service string, method bus.Method[Request, Reply], request Request) (Reply, error) {
	ctx, cancel := n.patience(ctx, service)
	defer cancel()
	return method.Call(ctx, n.env.Bus, request)
}

func inParallel[In, Out any](items []In, work func(In) Out) []Out {
	results := make([]Out, len(items))
	var all sync.WaitGroup
	for i, item := range items {
		all.Go(func() { results[i] = work(item) })
	}
	all.Wait()
	return results
}

// listOf converts rows into a list that is never nil, and so never null in JSON.
func listOf[Row, Out any](rows map[string]Row, convert func(Row) Out) []Out {
	list := make([]Out, 0, len(rows))
	for _, row := range rows {
		list = append(list, convert(row))
	}
	return list
}
