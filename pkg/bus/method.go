package bus

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	defaultTimeout = 10 * time.Second
	timeoutHeader  = "Lanspread-Timeout"
)

// None is the request or reply of a method that has nothing to say.
type None struct{}

// Method is a request that one service answers.
type Method[Request, Reply any] struct{ service, name string }

// NewMethod declares a method.
func NewMethod[Request, Reply any](service, name string) Method[Request, Reply] {
	return Method[Request, Reply]{service, name}
}

type answer[Reply any] struct {
	Result Reply  `json:"result"`
	Error  *Error `json:"error,omitempty"`
}

func (m Method[Request, Reply]) subject(c *Conn) string {
	return c.prefix + ".req.v1." + m.service + "." + m.name
}

// Call waits for the reply until ctx ends, or ten seconds if it has no deadline.
// A service that is absent or silent gives the code Unavailable.
func (m Method[Request, Reply]) Call(ctx context.Context, c *Conn, request Request) (Reply, error) {
	timeout := defaultTimeout
	if deadline, ok := ctx.Deadline(); ok {
		timeout = time.Until(deadline)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	var got answer[Reply]
	msg, err := c.encode(m.subject(c), request)
	if err != nil {
		return got.Result, err
	}
	msg.Header.Set(timeoutHeader, timeout.String())
	if msg, err = c.nats.RequestMsgWithContext(ctx, msg); err == nil {
		err = c.decode(ctx, msg, &got)
	}
	switch {
	case errors.Is(err, context.Canceled):
		return got.Result, err
	case errors.Is(err, nats.ErrNoResponders):
		return got.Result, Errorf(Unavailable, "the %s service is not running", m.service)
	case err != nil && !c.nats.IsConnected():
		return got.Result, c.outage.err()
	case err != nil:
		return got.Result, Errorf(Unavailable, "the %s service did not answer: %v", m.service, err)
	case got.Error != nil:
		return got.Result, got.Error
	}
	return got.Result, nil
}

// Handle answers the method until c stops. Each request has its own goroutine,
// and a context that ends with the caller's deadline.
func (m Method[Request, Reply]) Handle(c *Conn, handler func(context.Context, Request) (Reply, error)) {
	stopping := answer[Reply]{Error: ErrorOf(Errorf(Unavailable, "the %s service is stopping", m.service))}
	c.subscribe(m.subject(c), func(msg *nats.Msg) {
		started := c.spawn(func() {
			if result, err := m.serve(c, msg, handler); err != nil && c.ctx.Err() != nil {
				m.reply(c, msg, stopping)
			} else {
				m.reply(c, msg, answer[Reply]{result, ErrorOf(err)})
			}
		})
		if !started {
			m.reply(c, msg, stopping)
		}
	})
}

func (m Method[Request, Reply]) reply(c *Conn, to *nats.Msg, body answer[Reply]) {
	reply, err := c.encode(to.Reply, body)
	if err == nil {
		err = c.nats.PublishMsg(reply)
	}
	if err != nil && c.ctx.Err() == nil {
		c.log.Warn("cannot reply", "method", m.name, "error", err)
	}
}

func (m Method[Request, Reply]) serve(c *Conn, msg *nats.Msg, handler func(context.Context, Request) (Reply, error)) (result Reply, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			c.log.Error("handler panicked", "method", m.name, "cause", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("a fault in the %s service: %v", m.service, cause)
		}
	}()
	timeout, err := time.ParseDuration(msg.Header.Get(timeoutHeader))
	if err != nil {
		timeout = defaultTimeout
	}
	ctx, cancel := context.WithTimeout(c.ctx, timeout)
	defer cancel()
	var request Request
	if err := c.decode(ctx, msg, &request); err != nil {
		return result, fmt.Errorf("read the request: %w", err)
	}
	return handler(ctx, request)
}
