package peers_test

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/rawpeer"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/testkit"
)

type object = rawpeer.Object

// Codes with which a connection is closed.
const (
	closeLeaving    = 0
	closeMisbehaved = 1
	closeVersion    = 2
	closeParty      = 3
)

func revision(rev int, more object) object {
	fields := object{"library_id": "raw", "library_rev": rev, "library_digest": fmt.Sprint("digest", rev)}
	maps.Copy(fields, more)
	return fields
}

func rawGames(ids ...string) (games []object) {
	for _, id := range ids {
		games = append(games, object{"id": id, "name": id, "eti_version": "20240101", "size": 1, "availability": "ready"})
	}
	return games
}

func receive[T any](t *testing.T, from <-chan T) (got T) {
	t.Helper()
	select {
	case got = <-from:
	case <-time.After(testkit.Patience):
		t.Fatal("nothing comes")
	}
	return got
}

func tell(t *testing.T, conn *rawpeer.Conn, kind string, body object) {
	t.Helper()
	if reply, err := conn.Ask(rawpeer.Frame(kind, body)); !errors.Is(err, io.EOF) {
		t.Fatalf("%s got %+v, %v", kind, reply, err)
	}
}

func TestHandshakeRecordsTheListenerAndGoodbyeEndsIt(t *testing.T) {
	t.Parallel()
	n := stage(t, map[string]any{"name": "Anna"})
	raw := rawpeer.New(t, nil)
	_, port, _ := strings.Cut(rawpeer.New(t, nil).Addr(), ":")
	raw.Hello["listen_addr"], raw.Hello["name"], raw.Hello["from_a_later_release"] = "0.0.0.0:"+port, "Ben\x1b[31m\u202e", true
	conn := raw.MustDial(n.address())
	for field, want := range (object{"peer_id": n.Identity.PeerID, "proto_ver": 1.0, "listen_addr": n.address(), "name": "Anna"}) {
		if got := conn.Greeting[field]; got != want {
			t.Errorf("%s is %v, want %v", field, got, want)
		}
	}
	n.waitPeers(1)
	if peer, _ := n.peers.Get(raw.ID); peer.Address != "127.0.0.1:"+port || peer.Name != "Ben[31m" {
		t.Errorf("got %+v; want the stated port and not the source port, and a plain name", peer)
	}
	if reply, err := conn.Ask(rawpeer.Frame("Ping", nil)); reply.Type != "Pong" {
		t.Errorf("Ping got %+v, %v", reply, err)
	}
	_, _ = conn.Send(rawpeer.Frame("Goodbye", object{"peer_id": raw.ID}))
	if code, _ := conn.Ended(); code != closeLeaving {
		t.Errorf("closed with %d", code)
	}
}

func TestBadGreetingsAreDropped(t *testing.T) {
	t.Parallel()
	n := stage(t, nil)
	for field, value := range (object{"peer_id": n.Identity.PeerID, "listen_addr": nil, "proto_ver": nil, "name": strings.Repeat("x", 9000), "features": 7}) {
		raw := rawpeer.New(t, nil)
		raw.Hello[field] = value
		conn, _ := raw.Dial(n.address())
		if code, _ := conn.Ended(); code != closeMisbehaved {
			t.Errorf("a bad %s was closed with %d", field, code)
		}
	}
	if n.peers.Len() != 0 {
		t.Errorf("admitted %v", n.peers.Rows())
	}
}

func TestOtherVersionIsDroppedAndDoctorSaysWhoMustUpgrade(t *testing.T) {
	t.Parallel()
	raw := rawpeer.New(t, nil)
	raw.Hello["proto_ver"], raw.Hello["features"] = 2, object{"a new": "shape"}
	dialled, dialler := stage(t, nil), stage(t, map[string]any{"peers": raw.Addr()})
	accepted := raw.Accept()
	_ = accepted.Greet("")
	opened, _ := raw.Dial(dialled.address())
	for n, conn := range map[*staged]*rawpeer.Conn{dialled: opened, dialler: accepted} {
		if code, phrase := conn.Ended(); code != closeVersion || !strings.Contains(phrase, `"proto_ver":1`) {
			t.Errorf("closed with %d %s", code, phrase)
		}
		if finding := n.finding(contract.Transfer, "must_upgrade"); !strings.Contains(finding.Message, "raw (127.0.0.1)") || n.peers.Len() != 0 {
			t.Errorf("got %+v and the peers %v", finding, n.peers.Rows())
		}
	}
}

func TestDeltasApplyOnceAndAGapFallsBackOnASnapshot(t *testing.T) {
	t.Parallel()
	n := stage(t, nil)
	raw := rawpeer.New(t, nil)
	raw.Hello = revision(1, raw.Hello)
	var pulls atomic.Int32
	var snapshot atomic.Value
	snapshot.Store(revision(1, object{"games": rawGames("one")}))
	connect := func() *rawpeer.Conn {
		conn := raw.MustDial(n.address())
		conn.Serve(func(request rawpeer.Message, reply io.Writer) {
			if request.Type == "GetLibrary" {
				pulls.Add(1)
				_, _ = reply.Write(rawpeer.Frame("LibrarySnapshot", object{"snapshot": snapshot.Load()}))
			}
		})
		return conn
	}
	conn := connect()
	delta := func(from, to int, added string, removed ...string) {
		tell(t, conn, "LibraryDelta", object{"delta": object{
			"library_id": "raw", "from_rev": from, "from_digest": fmt.Sprint("digest", from), "to_rev": to, "to_digest": fmt.Sprint("digest", to),
			"added": rawGames(added), "removed": removed,
		}})
	}
	expect := func(pulled int32, ids ...string) {
		t.Helper()
		for _, id := range ids {
			n.waitOffer(id, 1)
		}
		if n.offers.Len() != len(ids) || pulls.Load() != pulled {
			t.Fatalf("after %d pulls the offers are %v; want %v after %d", pulls.Load(), n.offers.Rows(), ids, pulled)
		}
	}
	expect(1, "one")
	delta(1, 2, "two", "one")
	expect(1, "two")
	delta(1, 2, "repeated")
	delta(0, 1, "stale")
	delta(2, 3, "three")
	expect(1, "two", "three")

	snapshot.Store(revision(9, object{"games": rawGames("nine")}))
	delta(8, 9, "ignored")
	expect(2, "nine")

	// A peer that returns with the same digest is asked nothing.
	_ = conn.CloseWithError(closeLeaving, "")
	n.waitPeers(0)
	raw.Hello = revision(9, nil)
	raw.Hello["peer_id"], raw.Hello["proto_ver"], raw.Hello["listen_addr"], raw.Hello["instance"] = raw.ID, 1, raw.Addr(), "again"
	connect()
	expect(2, "nine")
}

func TestNodeSendsASummaryThenDeltasAndAnswersPulls(t *testing.T) {
	t.Parallel()
	n := stage(t, nil)
	n.share(ready("doom", "20240101"))
	// A peer that came before the game would never be told of it, nor of its removal.
	early := rawpeer.New(t, nil).MustDial(n.address())
	var known object
	testkit.Eventually(t, "a snapshot holds the game", func() bool {
		reply, _ := early.Ask(rawpeer.Frame("GetLibrary", nil))
		known, _ = reply.Body["snapshot"].(object)
		games, _ := known["games"].([]any)
		return len(games) == 1
	})
	conn := rawpeer.New(t, nil).MustDial(n.address())
	heard := make(chan rawpeer.Message, 100)
	conn.Serve(func(request rawpeer.Message, _ io.Writer) {
		if strings.HasPrefix(request.Type, "Library") {
			heard <- request
		}
	})
	if first := receive(t, heard); first.Type != "LibrarySummary" {
		t.Fatalf("a new connection got %+v", first)
	}

	for i := range 50 {
		n.share(ready("quake", fmt.Sprint(20240101+i%2)))
	}
	n.share(contract.Summary{ID: "doom"})
	for count, removed := 1, false; !removed; count++ {
		message := receive(t, heard)
		delta, _ := message.Body["delta"].(object)
		if removed = delta["removed"] != nil; delta == nil || count > 25 {
			t.Fatalf("announcement %d is %+v; want a few coalesced deltas", count, message)
		}
	}
	reply, err := conn.Ask(rawpeer.Frame("GetLibrary", object{"known": known}))
	delta, _ := reply.Body["delta"].(object)
	if added, _ := delta["added"].([]any); len(added) != 1 || !reflect.DeepEqual(delta["removed"], []any{"doom"}) {
		t.Errorf("a known revision got %+v, %v", reply, err)
	}
}

func TestPassphraseAdmitsASecondClientAndNoImpostor(t *testing.T) {
	t.Parallel()
	n := stage(t, map[string]any{"party": "correct horse"})
	for _, passphrase := range []string{"", "correct horse ", "wrong"} {
		conn, err := rawpeer.New(t, nil).Connect(n.address())
		if err != nil || conn.Greet(passphrase) == nil || conn.Greeting != nil {
			t.Fatalf("%q was greeted with %v: %v", passphrase, conn.Greeting, err)
		}
		if code, _ := conn.Ended(); code != closeParty {
			t.Errorf("%q was closed with %d", passphrase, code)
		}
	}
	conn, err := rawpeer.New(t, nil).Connect(n.address())
	if err != nil || conn.Greet("correct horse") != nil {
		t.Fatal("the right passphrase was refused", err)
	}
	n.waitPeers(1)
}

func TestStrangerCannotForceANewIdentity(t *testing.T) {
	t.Parallel()
	raw := rawpeer.New(t, nil)
	n := stage(t, map[string]any{"peers": raw.Addr()})
	// It claims to hold the node's key, and then that its own port leads to a clone.
	_ = raw.Accept().CloseWithError(6, `{"instance":"0"}`)
	_ = raw.Accept().CloseWithError(5, fmt.Sprintf(`{"twin":%q}`, raw.Addr()))
	n.finding(contract.Transfer, "shared_key")
	raw.Hello["peer_id"], raw.Hello["instance"] = n.Identity.PeerID, "0"
	conn, _ := raw.Dial(n.address())
	conn.Ended()
	if stored, err := identity.Load(n.State); err != nil || stored.PeerID != n.Identity.PeerID {
		t.Errorf("the node's identity changed: %v", err)
	}
}
