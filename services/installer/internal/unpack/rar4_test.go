package unpack_test

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// member4 is a member of a RAR4 archive.
type member4 struct {
	name, data string
	packed     string // if set, the data as codec compressed it
	codec      byte
	unix       bool
}

func block4(kind byte, flags uint16, body ...byte) []byte {
	block := binary.LittleEndian.AppendUint16([]byte{kind}, flags)
	block = append(binary.LittleEndian.AppendUint16(block, uint16(7+len(body))), body...)
	return append(binary.LittleEndian.AppendUint16(nil, uint16(crc32.ChecksumIEEE(block))), block...)
}

func rar4(endBlock bool, members ...member4) []byte {
	const dosTime = (2001-1980)<<25 | 9<<21 | 30<<16 | 23<<11 | 59<<5 | 58/2
	le := binary.LittleEndian
	archive := append([]byte("Rar!\x1a\x07\x00"), block4(0x73, 0, make([]byte, 6)...)...)
	for _, m := range members {
		host, attributes, method, packed := byte(2), uint32(0x20), byte(0x30), cmp.Or(m.packed, m.data)
		if m.unix {
			host, attributes = 3, 0o100644
		}
		if m.packed != "" {
			method = 0x33
		}
		body := append(le.AppendUint32(le.AppendUint32(nil, uint32(len(packed))), uint32(len(m.data))), host)
		body = append(le.AppendUint32(le.AppendUint32(body, crc32.ChecksumIEEE([]byte(m.data))), dosTime), cmp.Or(m.codec, 29), method)
		body = append(le.AppendUint32(le.AppendUint16(body, uint16(len(m.name))), attributes), m.name...)
		archive = append(append(archive, block4(0x74, 0x8000, body...)...), packed...)
	}
	if endBlock {
		archive = append(archive, block4(0x7b, 0x4000)...)
	}
	return archive
}

func TestOldNamesAndTimes(t *testing.T) {
	withBoth(t, func(r *rig) {
		contents := r.expect(r.job(rar4(true,
			member4{name: "Gr\x94\xe1e\\M\x81ll \x8e.txt", data: "OEM"},
			member4{name: "caf\xe9", data: "Latin-1", unix: true},
			member4{name: "süß", data: "UTF-8", unix: true},
		)), tree{"Größe/Müll Ä.txt": "OEM", "café": "Latin-1", "süß": "UTF-8"})
		if got := contents.Files[0].Modified; !got.Equal(time.Date(2001, time.September, 30, 23, 59, 58, 0, time.Local)) {
			r.Errorf("got the time %v", got)
		}
	})
}

func TestOnlyRAR2MayLackItsEndBlock(t *testing.T) {
	t.Parallel()
	r := inMemory(t, disktest.NewMemory())
	r.expect(r.job(rar4(false, member4{name: "a", data: "1", codec: 20})), tree{"a": "1"})
	r.refuseUnwritten(r.job(rar4(false, member4{name: "a", data: "1"})), unpack.ErrDamaged, "cut short")
}

func TestProgramsThatHoldTheSignature(t *testing.T) {
	t.Parallel()
	r := inMemory(t, disktest.NewMemory())
	stub := []byte("MZ Rar!\x1a\x07\x00 and Rar!\x1a\x07\x01\x00 are what this program looks for")
	stub = append(stub, make([]byte, 2<<20)...)
	r.expect(r.job(append(stub, rar4(true, member4{name: "a", data: "1"})...)), tree{"a": "1"})
	r.expect(r.job(append(stub, rartest.Archive(file("a", "2"))...)), tree{"a": "2"})
	r.expect(r.job(append(stub, zipOf(t, zipMember{name: "a", data: "3"})...)), tree{"a": "3"})
}
