package bus

import (
	"context"
	"encoding/json"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// pageSize stays well under the 1 MiB that a NATS server allows by default.
	pageSize = 512 << 10
	// pagesHeader names the subject where the rest of a large body waits.
	pagesHeader = "Lanspread-Pages"
	pagesKept   = 30 * time.Second
)

// encode puts v's first page in a message. The receiver pulls the others one by
// one, so a large body can never overrun it. A short page is the last.
func (c *Conn) encode(subject string, v any) (*nats.Msg, error) {
	body, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	msg := nats.NewMsg(subject)
	if msg.Data = body; len(body) < pageSize {
		return msg, nil
	}
	msg.Data = body[:pageSize]
	pages, err := c.nats.SubscribeSync(c.nats.NewInbox())
	if err != nil {
		return nil, err
	}
	msg.Header.Set(pagesHeader, pages.Subject)
	c.spawn(func() { c.servePages(pages, body) })
	return msg, nil
}

func (c *Conn) servePages(pages *nats.Subscription, body []byte) {
	defer func() { _ = pages.Unsubscribe() }() // Fails only when it is gone already.
	for {
		ctx, cancel := context.WithTimeout(c.ctx, pagesKept)
		request, err := pages.NextMsgWithContext(ctx)
		cancel()
		if err != nil {
			return
		}
		offset, err := strconv.Atoi(string(request.Data))
		if err != nil || offset < 0 || offset > len(body) {
			return
		}
		page := body[offset:min(offset+pageSize, len(body))]
		if request.Respond(page) != nil || len(page) < pageSize {
			return
		}
	}
}

func (c *Conn) decode(ctx context.Context, msg *nats.Msg, v any) error {
	body := msg.Data
	for pages := msg.Header.Get(pagesHeader); pages != "" && len(msg.Data) == pageSize; body = append(body, msg.Data...) {
		var err error
		if msg, err = c.nats.RequestWithContext(ctx, pages, []byte(strconv.Itoa(len(body)))); err != nil {
			return err
		}
	}
	return json.Unmarshal(body, v)
}
