package walk

import (
	"encoding/binary"
	"encoding/hex"

	"lukechampine.com/blake3"
)

type fingerprint struct {
	hasher *blake3.Hasher
	record []byte
}

func newFingerprint() *fingerprint { return &fingerprint{hasher: blake3.New(16, nil)} }

func (f *fingerprint) add(name string, size, modTime int64) {
	f.record = append(append(f.record[:0], name...), 0)
	f.record = binary.AppendVarint(binary.AppendVarint(f.record, size), modTime)
	_, _ = f.hasher.Write(f.record) // Hashers never fail.
}

func (f *fingerprint) String() string { return hex.EncodeToString(f.hasher.Sum(nil)) }
