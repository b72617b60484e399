package libraries

import (
	"encoding/json"
	"io"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/libsync"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// maxPage is far below the frame limit because "{}," decodes to fifty times its size.
	maxPage     = wire.MaxRequest
	maxSnapshot = 24 << 20
)

func encodePages(peerID string, snapshot contract.Snapshot) (pages [][]byte, err error) {
	for rest, more := snapshot.Games, true; more; {
		count := 0
		for size := 0; count < len(rest) && size < maxPage/2; count++ {
			text, _ := json.Marshal(rest[count]) // Encode below reports what cannot be encoded.
			size += len(text)
		}
		snapshot.Games, rest = rest[:count], rest[count:]
		more = len(rest) > 0
		page, err := wire.Encode(wire.TypeLibrarySnapshot, wire.LibrarySnapshot{PeerID: peerID, Snapshot: snapshot, More: more})
		if err != nil {
			return nil, err
		}
		pages = append(pages, page)
	}
	return pages, nil
}

// readUpdate reads the reply to GetLibrary, and checks each page before it takes the next.
func readUpdate(r io.Reader) (contract.LibraryUpdate, error) {
	var whole contract.Snapshot
	for total := 0; ; {
		frame, err := wire.ReadAtMost(r, maxPage)
		if err != nil {
			return contract.LibraryUpdate{}, err
		}
		if total == 0 && frame.Type == wire.TypeLibraryDelta {
			delta, err := decodeDelta(frame)
			return contract.LibraryUpdate{Delta: delta}, err
		}
		var page wire.LibrarySnapshot
		if err := frame.As(wire.TypeLibrarySnapshot, &page); err != nil {
			return contract.LibraryUpdate{}, err
		}
		if total += len(frame.Body); total > maxSnapshot || len(whole.Games)+len(page.Snapshot.Games) > libsync.MaxGames {
			return contract.LibraryUpdate{}, wire.Refuse(wire.TooLarge, "the library is over the limit of %d games or %d MiB", libsync.MaxGames, maxSnapshot>>20)
		}
		if err := addPage(&whole, page); err != nil {
			return contract.LibraryUpdate{}, err
		}
		if !page.More {
			return contract.LibraryUpdate{Snapshot: &whole}, nil
		}
	}
}

func addPage(whole *contract.Snapshot, page wire.LibrarySnapshot) error {
	if len(whole.Games) > 0 && page.Snapshot.Revision != whole.Revision || page.More && len(page.Snapshot.Games) == 0 {
		return wire.Refuse(wire.Malformed, "a page of the library is empty or of another revision")
	}
	if err := checkRevision(page.Snapshot.Revision); err != nil {
		return err
	}
	if err := checkGames(page.Snapshot.Games); err != nil {
		return err
	}
	whole.Revision, whole.Games = page.Snapshot.Revision, append(whole.Games, page.Snapshot.Games...)
	return nil
}
