// Package wire frames the peer protocol: a four-byte big-endian length, then
// that many bytes of JSON with a type and a body. A reader takes exactly one
// frame from its stream, so raw bytes may follow it.
package wire

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// Limits of a frame's JSON.
const (
	MaxFrame = 4 << 20
	// MaxRequest bounds the first frame of a stream, which nobody asked for.
	MaxRequest = 64 << 10
)

const (
	headerSize    = 4
	maxTypeLength = 64
)

// Frame is one message whose body is not decoded yet.
type Frame struct {
	Type string          `json:"type"`
	Body json.RawMessage `json:"body,omitempty"`
}

// Encode returns a frame's bytes. A nil body is left out.
func Encode(kind string, body any) ([]byte, error) {
	text, err := json.Marshal(struct {
		Type string `json:"type"`
		Body any    `json:"body,omitempty"`
	}{kind, body})
	if err != nil {
		return nil, err
	}
	if len(text) > MaxFrame {
		return nil, fmt.Errorf("a %s of %d bytes is over the limit of %d", kind, len(text), MaxFrame)
	}
	frame := make([]byte, 0, headerSize+len(text))
	return append(binary.BigEndian.AppendUint32(frame, uint32(len(text))), text...), nil
}

// Write sends one frame in one write.
func Write(w io.Writer, kind string, body any) error {
	frame, err := Encode(kind, body)
	if err == nil {
		_, err = w.Write(frame)
	}
	return err
}

// ReadAtMost takes one frame. It gives io.EOF only where the stream ends between
// frames. Input that is too large or no frame gives a Refusal, fit to be sent back.
func ReadAtMost(r io.Reader, limit int) (Frame, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return Frame{}, err
	}
	size := binary.BigEndian.Uint32(header[:])
	if size > math.MaxInt32 || int(size) > limit {
		return Frame{}, Refuse(TooLarge, "a message of %d bytes is over the limit of %d", size, limit)
	}
	text, err := readGrowing(r, int(size))
	if err != nil {
		return Frame{}, err
	}
	var frame Frame
	if json.Unmarshal(text, &frame) != nil || frame.Type == "" || len(frame.Type) > maxTypeLength {
		return Frame{}, Refuse(Malformed, "a message is not a JSON object with a type")
	}
	return frame, nil
}

// readGrowing spends memory on bytes that arrive, not on bytes that are promised.
func readGrowing(r io.Reader, size int) ([]byte, error) {
	var text []byte
	for len(text) < size {
		have := len(text)
		more := min(size-have, max(3*have, 4096))
		text = slices.Grow(text, more)[:have+more]
		if _, err := io.ReadFull(r, text[have:]); errors.Is(err, io.EOF) {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
	}
	return text, nil
}

// Decode parses the body into v. Unknown fields are ignored.
func (f Frame) Decode(v any) error {
	if v == nil || len(f.Body) == 0 {
		return nil
	}
	if err := json.Unmarshal(f.Body, v); err != nil {
		return Refuse(Malformed, "a malformed %q: %.200s", f.Type, err)
	}
	return nil
}

// As decodes a frame that must be of one type. If it is the peer's refusal
// instead, that is the error.
func (f Frame) As(kind string, v any) error {
	switch f.Type {
	case kind:
		return f.Decode(v)
	case TypeRefusal:
		return f.refusal()
	}
	return Refuse(Malformed, "got a %q where a %s belongs", f.Type, kind)
}

// ExpectAtMost is ReadAtMost and As.
func ExpectAtMost(r io.Reader, limit int, kind string, v any) error {
	frame, err := ReadAtMost(r, limit)
	if err != nil {
		return err
	}
	return frame.As(kind, v)
}
