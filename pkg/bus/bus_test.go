package bus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/goleak"

	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	echo   = NewMethod[string, string]("library", "echo")
	scores = NewTable[string]("library", "scores")
)

func repeat(_ context.Context, text string) (string, error) { return text, nil }

func inProcess(t *testing.T) Endpoint {
	t.Helper()
	server, err := StartInProcess()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	return server.Endpoint()
}

func join(t *testing.T, endpoint Endpoint, peerID string) *Conn {
	t.Helper()
	conn, err := endpoint.Connect(peerID, "test", testkit.Logger(t))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

func TestBodiesOfAnySizeCrossBothWays(t *testing.T) {
	conn := join(t, inProcess(t), "a")
	echo.Handle(conn, repeat)
	// A request is its text in two quotes, and a reply is that in 11 more bytes.
	for _, size := range []int{0, pageSize - 13, pageSize - 3, pageSize - 2, pageSize - 1, 2*pageSize - 2, 9 << 20} {
		text := strings.Repeat("0123456789", size/10+1)[:size]
		if got, err := echo.Call(t.Context(), conn, text); err != nil || got != text {
			t.Errorf("%d bytes: got %d, %v", size, len(got), err)
		}
	}
}

func TestFailuresKeepTheirCodeAndCause(t *testing.T) {
	endpoint := inProcess(t)
	conn := join(t, endpoint, "a")
	echo.Handle(conn, func(_ context.Context, how string) (string, error) {
		switch how {
		case "coded":
			return "", fmt.Errorf("quake3: %w", Errorf("busy", "in use"))
		case "panic":
			panic("boom")
		case "silent":
			<-conn.ctx.Done()
		}
		return "", errors.New("disk full")
	})
	for how, want := range map[string]Error{
		"coded":  {"busy", "quake3: in use"},
		"plain":  {Failed, "disk full"},
		"panic":  {Failed, "a fault in the library service: boom"},
		"silent": {Unavailable, "the library service did not answer: context deadline exceeded"},
	} {
		timeout := testkit.Patience
		if how == "silent" {
			timeout = 20 * time.Millisecond
		}
		ctx, cancel := context.WithTimeout(t.Context(), timeout)
		if _, err := echo.Call(ctx, conn, how); err == nil || *ErrorOf(err) != want {
			t.Errorf("%s: got %v, want %v", how, err, want)
		}
		cancel()
	}
	_, err := echo.Call(t.Context(), join(t, endpoint, "another-node"), "")
	if CodeOf(err) != Unavailable || err.Error() != "the library service is not running" {
		t.Errorf("another node's request: %v", err)
	}
}

func TestAServiceThatStopsLeavesNoCallerWaiting(t *testing.T) {
	endpoint := inProcess(t)
	caller := join(t, endpoint, "a")
	for range 20 {
		conn := join(t, endpoint, "a")
		echo.Handle(conn, repeat)
		conn.Flush(t.Context())
		var calling sync.WaitGroup
		for range 8 {
			calling.Go(func() {
				var err error
				for err == nil {
					_, err = echo.Call(t.Context(), caller, "")
				}
				if CodeOf(err) != Unavailable || strings.Contains(err.Error(), "did not answer") {
					t.Error(err)
				}
			})
		}
		_, _ = echo.Call(t.Context(), caller, "")
		conn.Close()
		calling.Wait()
	}
}

// mirror is a table rebuilt from nothing but a follower's callbacks.
type mirror struct {
	sync.Mutex
	rows map[string]string
}

func (m *mirror) take(change Change[string]) {
	m.Lock()
	defer m.Unlock()
	apply(m.rows, change)
}

func TestFollowerSurvivesLateStartsLostEventsAndRestarts(t *testing.T) {
	t.Parallel()
	endpoint := inProcess(t)
	told := &mirror{rows: map[string]string{}}
	replica := scores.Follow(join(t, endpoint, "a"), told.take)
	conn := join(t, endpoint, "a")
	owner := scores.Own(conn, map[string]string{"a": "1", "b": "2"})
	agree := func(when string) {
		t.Helper()
		testkit.Eventually(t, "the follower agrees "+when, func() bool {
			told.Lock()
			defer told.Unlock()
			return maps.Equal(replica.Rows(), owner.Rows()) && maps.Equal(told.rows, owner.Rows())
		})
	}
	unheard := func(key, value string) {
		owner.mu.Lock()
		defer owner.mu.Unlock()
		owner.rows[key] = value
		owner.at.Revision++
	}
	agree("with an owner that started later")
	unheard("c", "3")
	owner.Delete("a")
	agree("after a gap")
	unheard("d", "4")
	agree("after the last event was lost")
	owner.Put("huge", strings.Repeat("x", 2<<20))
	agree("after a change too large for an event")
	conn.Close()
	owner = scores.Own(join(t, endpoint, "a"), nil)
	agree("with a restarted, empty owner")
}

func TestSyncShowsEveryEarlierWrite(t *testing.T) {
	endpoint := inProcess(t)
	conn := join(t, endpoint, "a")
	owner := scores.Own(conn, nil)
	conn.Flush(t.Context())
	replica := scores.Follow(join(t, endpoint, "a"), func(Change[string]) { <-t.Context().Done() })
	for i := range 300 {
		want := fmt.Sprint(i)
		owner.Put("n", want)
		err := replica.Sync(t.Context())
		if got, _ := replica.Get("n"); err != nil || got != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestLoopbackBusMayStartLateAndRestartAndNeedsItsSecret(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	echo.Handle(join(t, Loopback(state), "a"), repeat)
	caller := join(t, Loopback(state), "a")
	if _, err := echo.Call(t.Context(), caller, ""); CodeOf(err) != Unavailable {
		t.Fatalf("with no bus: %v", err)
	}
	for range 2 {
		server, err := StartOnLoopback(state)
		if err != nil {
			t.Fatal(err)
		}
		testkit.Eventually(t, "the call gets through", func() bool {
			got, _ := echo.Call(t.Context(), caller, "hello")
			return got == "hello"
		})
		if _, err := nats.Connect(server.nats.Addr().String()); !errors.Is(err, nats.ErrAuthorization) {
			t.Errorf("with no secret: %v", err)
		}
		server.Close()
	}
}
