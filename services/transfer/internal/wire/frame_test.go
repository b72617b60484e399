package wire

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
)

func TestFrameLeavesWhatFollowsIt(t *testing.T) {
	var stream bytes.Buffer
	sent := Rename{Name: strings.Repeat("ä", 100_000)}
	if err := Write(&stream, TypeRename, sent); err != nil {
		t.Fatal(err)
	}
	stream.WriteString("raw bytes")
	var got Rename
	if err := ExpectAtMost(iotest.HalfReader(&stream), MaxFrame, TypeRename, &got); err != nil || got != sent || stream.String() != "raw bytes" {
		t.Errorf("got %d bytes of name and left %q: %v", len(got.Name), stream.String(), err)
	}
}

func TestBytesOnTheWire(t *testing.T) {
	if frame, _ := Encode(TypePing, nil); string(frame) != "\x00\x00\x00\x0f"+`{"type":"Ping"}` {
		t.Errorf("got %q", frame)
	}
	if _, err := Encode(TypeRename, Rename{Name: strings.Repeat("x", MaxFrame)}); err == nil {
		t.Error("a frame over the limit was encoded")
	}
}

func TestOnlyAnEndBetweenFramesIsClean(t *testing.T) {
	frame, _ := Encode(TypePing, nil)
	for cut := range frame {
		if _, err := ReadAtMost(bytes.NewReader(frame[:cut]), MaxFrame); errors.Is(err, io.EOF) != (cut == 0) || err == nil {
			t.Errorf("cut at %d: %v", cut, err)
		}
	}
}

func TestPromisedBytesCostNoMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, short := ReadAtMost(strings.NewReader("\x00\x40\x00\x00{"), MaxFrame)
	_, long := ReadAtMost(strings.NewReader("\x00\x40\x00\x01{"), MaxFrame)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 100_000 || !errors.Is(short, io.ErrUnexpectedEOF) || CodeOf(long) != TooLarge {
		t.Errorf("used %d bytes; errors %v and %v", used, short, long)
	}
}

func TestRefusalStandsInForAReply(t *testing.T) {
	frame, _ := Encode(TypeRefusal, Refusal{Busy, "later\x1b[2J" + strings.Repeat("!", 1000)})
	err := ExpectAtMost(bytes.NewReader(frame), MaxFrame, TypePong, nil)
	if CodeOf(err) != Busy || !strings.HasPrefix(err.Error(), "later[2J!") || len(err.Error()) > 300 {
		t.Errorf("got %q", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, body := range []any{nil, Hello{PeerID: "x", ProtoVer: 1}, LibraryDelta{}, LibrarySnapshot{More: true}, GetPeers{}, Refusal{Busy, "later"}, []int{1}} {
		frame, _ := Encode(TypeHello, body)
		f.Add(frame)
		f.Add(frame[:len(frame)-1])
	}
	f.Add([]byte("\xff\xff\xff\xff"))
	f.Add([]byte("\x00\x00\x00\x04null"))
	f.Add([]byte("\x00\x00\x00\x1d" + `{"type":"Refusal","body":[1]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		stream := bytes.NewReader(data)
		frame, err := ReadAtMost(stream, MaxFrame)
		if err != nil {
			return
		}
		if taken := len(data) - stream.Len() - headerSize; frame.Type == "" || taken != int(data[1])<<16|int(data[2])<<8|int(data[3]) {
			t.Fatalf("took %d bytes for %+v", taken, frame)
		}
		for _, body := range []any{new(Hello), new(Party), new(LibrarySummary), new(LibraryDelta), new(LibrarySnapshot), new(GetPeers), new(Peers)} {
			if err := frame.As(TypeHello, body); err != nil && !errors.As(err, new(*Refusal)) {
				t.Fatalf("%v is no refusal", err)
			}
		}
	})
}
