package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// Endpoint says how to reach a NATS server.
type Endpoint struct {
	url     string
	options []nats.Option
}

// Conn is one service's connection. Whatever is registered on it ends with it.
type Conn struct {
	nats   *nats.Conn
	prefix string
	log    *slog.Logger
	outage *outage

	ctx     context.Context
	cancel  context.CancelFunc
	mu      sync.Mutex // Orders spawn and subscribe against Stop.
	subs    []*nats.Subscription
	running sync.WaitGroup
}

// Connect joins the bus of the node peerID. It does not wait for the server,
// and reconnects for ever.
func (e Endpoint) Connect(peerID, name string, log *slog.Logger) (*Conn, error) {
	prefix := "lanspread." + peerID
	down := &outage{log: log, logged: map[string]bool{}}
	failed := func(_ *nats.Conn, err error) { down.report(err) }
	connected := func(*nats.Conn) { down.end() }
	connection, err := nats.Connect(e.url, append([]nats.Option{
		nats.Name("lanspread " + name),
		nats.CustomInboxPrefix(prefix + ".reply"),
		nats.RetryOnFailedConnect(true),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(100 * time.Millisecond),
		// A buffer would deliver requests long after their callers gave up.
		nats.ReconnectBufSize(-1),
		nats.PingInterval(10 * time.Second),
		nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			// A refused login comes here at each attempt, and to ReconnectErrHandler too.
			if !errors.Is(err, nats.ErrAuthorization) {
				log.Warn("bus trouble", "error", err)
			}
		}),
		nats.DisconnectErrHandler(failed),
		// Only this one hears why the first attempts fail.
		nats.ReconnectErrHandler(failed),
		nats.ConnectHandler(connected),
		nats.ReconnectHandler(connected),
	}, e.options...)...)
	if _, quotesPassword := errors.AsType[*url.Error](err); quotesPassword {
		return nil, errors.New("the setting bus.url is not a URL; in a password, write signs such as / and # as %2F and %23")
	}
	if err != nil {
		return nil, fmt.Errorf("connect to the bus: %w", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	return &Conn{nats: connection, prefix: prefix, log: log, outage: down, ctx: ctx, cancel: cancel}, nil
}

// Stop ends all handlers, subscriptions and tables, and waits for running
// callbacks. Call it before closing what they use. Calls out still work.
func (c *Conn) Stop() {
	c.mu.Lock()
	c.cancel()
	for _, sub := range c.subs {
		_ = sub.Drain() // Fails only when it is gone already.
	}
	c.subs = nil
	c.mu.Unlock()
	c.running.Wait()
}

// Close stops the connection and hangs up. Requests that were on their way are
// refused first, so that their callers need not wait out a deadline.
func (c *Conn) Close() {
	c.Stop()
	defer c.nats.Close()
	ctx, refused := context.WithTimeout(context.Background(), time.Second)
	defer refused()
	c.Flush(ctx)
	if c.nats.Barrier(refused) == nil {
		<-ctx.Done()
	}
}

// Flush returns once the server knows everything registered so far. While the
// server is away it returns at once: connecting registers everything again.
func (c *Conn) Flush(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, defaultTimeout)
	defer cancel()
	if c.nats.IsConnected() {
		_ = c.nats.FlushWithContext(ctx) // Fails when the server goes away meanwhile.
	}
}

// enter counts a callback as running, unless the connection has stopped.
func (c *Conn) enter() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() != nil {
		return false
	}
	c.running.Add(1)
	return true
}

func (c *Conn) spawn(work func()) (started bool) {
	if !c.enter() {
		return false
	}
	go func() {
		defer c.running.Done()
		work()
	}()
	return true
}

// subscribe calls receive for one message at a time, in order. That includes those
// that were on their way when the connection stopped.
func (c *Conn) subscribe(subject string, receive func(*nats.Msg)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() != nil {
		return
	}
	sub, err := c.nats.Subscribe(subject, receive)
	if err != nil {
		c.log.Error("cannot subscribe", "subject", subject, "error", err)
		return
	}
	c.subs = append(c.subs, sub)
}
