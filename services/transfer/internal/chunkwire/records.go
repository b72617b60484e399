package chunkwire

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// Kind is the first byte of a record.
type Kind byte

// Kinds of records. Every Want gets one answer: all its Data, or a Decline.
const (
	// Want is followed by the chunk's hash. Its value is zero or IfUnsent.
	Want Kind = 'W'
	// Cancel asks for a Decline in place of what is left of the answer.
	Cancel Kind = 'C'
	// Data is followed by the chunk's next Value bytes.
	Data Kind = 'D'
	// Decline has a reason as its value.
	Decline Kind = 'N'
	// Have tells of Value chunks in a row.
	Have Kind = 'H'
)

// IfUnsent allows the reason SentElsewhere.
const IfUnsent = 1

// Reasons for a Decline.
const (
	Cancelled = iota + 1
	Lacking
	SentElsewhere
)

const (
	// HeaderSize is the length of a Record on the wire.
	HeaderSize = 9
	// MaxWaiting bounds the unanswered Wants on one stream.
	MaxWaiting = 1024
)

// Record is one step on a chunk stream.
type Record struct {
	Kind         Kind
	Chunk, Value int
}

// Append adds the record's bytes to b.
func (r Record) Append(b []byte) []byte {
	b = binary.BigEndian.AppendUint32(append(b, byte(r.Kind)), uint32(r.Chunk))
	return binary.BigEndian.AppendUint32(b, uint32(r.Value))
}

// ReadRecord takes one record about a package of count chunks. A refusal in its
// place ends the stream, and is the error.
func ReadRecord(r *bufio.Reader, count int) (Record, error) {
	header, err := r.Peek(HeaderSize)
	if len(header) > 0 && header[0] == 0 {
		// No frame is long enough for its first byte to be anything else.
		frame, err := wire.ReadAtMost(r, wire.MaxRequest)
		if err == nil {
			err = frame.As("", nil)
		}
		return Record{}, err
	}
	if err != nil {
		if len(header) > 0 && err == io.EOF {
			err = io.ErrUnexpectedEOF
		}
		return Record{}, err
	}
	chunk, value := binary.BigEndian.Uint32(header[1:]), binary.BigEndian.Uint32(header[5:])
	if int64(chunk) >= int64(count) || value >= 1<<31 {
		return Record{}, wire.Refuse(wire.Malformed, "a record names chunk %d of %d with the value %d", chunk, count, value)
	}
	record := Record{Kind(header[0]), int(chunk), int(value)}
	_, err = r.Discard(HeaderSize)
	return record, err
}

// AppendHaves adds Have records for chunks to b, one for each unbroken run.
func AppendHaves(b []byte, chunks []uint32) []byte {
	for len(chunks) > 0 {
		run := 1
		for run < len(chunks) && chunks[run] == chunks[0]+uint32(run) {
			run++
		}
		b, chunks = Record{Have, int(chunks[0]), run}.Append(b), chunks[run:]
	}
	return b
}
