package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"time"
)

// These end a request to a frozen node. A live one answers within them.
const (
	readTimeout   = 15 * time.Second
	actionTimeout = 45 * time.Second
	// workTimeout is for what takes as long as the disk or the player does.
	workTimeout = 2 * time.Hour
)

var errNotANode = errors.New("another program answers at its address")

// silence is a node that took a request and never finished its answer.
type silence struct{ url string }

func (s silence) Error() string { return "the node at " + s.url + " stopped answering" }
func (silence) Unwrap() error   { return ErrNoNode }

// send returns a successful response, whose body the caller closes.
func (c *Client) send(ctx context.Context, method, path string, body io.Reader, header http.Header) (*http.Response, error) {
	node, err := c.locate()
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, method, node.URL+"/api/v1"+path, body)
	if err != nil {
		return nil, err
	}
	request.Header = header
	header.Set("Authorization", "Bearer "+node.Token)
	response, err := c.http.Do(request)
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "dial" {
		return nil, c.noNode(err)
	} else if err != nil {
		return nil, silence{node.URL}
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return response, nil
	}
	defer response.Body.Close()
	err = problemOf(response)
	// After a crash, the port may have gone to another node or another program.
	if errors.Is(err, errNotANode) || c.state != "" && response.StatusCode == http.StatusUnauthorized {
		return nil, c.noNode(err)
	}
	return nil, err
}

func get[Answer any](ctx context.Context, c *Client, path string) (Answer, error) {
	return call[Answer](ctx, c, readTimeout, http.MethodGet, path, nil)
}

// call sends request as JSON unless it is nil, and decodes the answer if there is one.
func call[Answer any](ctx context.Context, c *Client, timeout time.Duration, method, path string, request any) (answer Answer, err error) {
	defer func(caller context.Context) {
		if err != nil && caller.Err() != nil {
			err = caller.Err()
		}
	}(ctx)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var body bytes.Buffer
	if request != nil {
		if err := json.NewEncoder(&body).Encode(request); err != nil {
			return answer, err
		}
	}
	response, err := c.send(ctx, method, path, &body, http.Header{"Content-Type": {"application/json"}})
	if err != nil {
		return answer, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		return answer, silence{c.URL()}
	}
	if response.StatusCode != http.StatusNoContent && json.Unmarshal(data, &answer) != nil {
		return answer, c.noNode(errNotANode)
	}
	return answer, nil
}
