package unpack

import (
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"strings"
)

// Checksum is a file's CRC-32 in hexadecimal, followed by its CRC-32C if its
// bytes were seen. A listing can give only the first. That alone is blind to a
// save which ends in its own CRC-32: all of one size then have the same.
type Checksum string

// Matches reports whether two checksums agree as far as both go. An empty one matches none.
func (c Checksum) Matches(other Checksum) bool {
	return c != "" && other != "" && (strings.HasPrefix(string(c), string(other)) || strings.HasPrefix(string(other), string(c)))
}

// Hasher computes the Checksum of what is written to it. The zero value is ready.
type Hasher struct{ crc, castagnoli uint32 }

var castagnoliTable = crc32.MakeTable(crc32.Castagnoli)

// Write never fails.
func (h *Hasher) Write(p []byte) (int, error) {
	h.crc = crc32.Update(h.crc, crc32.IEEETable, p)
	h.castagnoli = crc32.Update(h.castagnoli, castagnoliTable, p)
	return len(p), nil
}

// Checksum returns the checksum so far.
func (h *Hasher) Checksum() Checksum { return checksumOf(h.crc, h.castagnoli) }

func checksumOf(parts ...uint32) Checksum {
	raw := make([]byte, 0, 8)
	for _, part := range parts {
		raw = binary.BigEndian.AppendUint32(raw, part)
	}
	return Checksum(hex.EncodeToString(raw))
}
