package serve

import (
	"errors"
	"os"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/throttle"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// writeTimeout ends a stream whose peer has stopped reading.
const writeTimeout = 30 * time.Second

// errLacking means that a relay does not hold a chunk, or no longer.
var errLacking = errors.New("not held")

// A piece is what is read and sent in one step, with room for a record's header.
type piece [chunkwire.HeaderSize + throttle.MaxStep]byte

var pieces = sync.Pool{New: func() any { return new(piece) }}

func borrowPiece() *piece {
	p, _ := pieces.Get().(*piece)
	return p
}

// readLocal reads from a file of a finished package, if it is still as it was indexed.
func (c *claim) readLocal(local *localPackage, file int, data []byte, offset int64) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.ctx.Err(); err != nil {
		return err
	}
	stamp, path := local.Stamps[file], local.Manifest.Files[file].Path
	if gamedir.Fold(stamp.DiskPath) == gamedir.Fold(path) {
		path = stamp.DiskPath
	}
	opened, err := c.cursor.Open(local.Dir, path, os.O_RDONLY)
	if err == nil {
		_, err = opened.ReadAt(data, offset)
	}
	if err != nil {
		c.server.Log.Warn("cannot read a file of a package", "game", c.game, "error", err)
		return c.server.packages.changed(c.game)
	}
	// Looking after the read also catches a change made during it.
	if info, err := opened.Stat(); err != nil || info.Size() != stamp.Size || info.ModTime().UnixNano() != stamp.ModTime {
		return c.server.packages.changed(c.game)
	}
	return nil
}

// readRelayed reads from a verified chunk of this node's own download.
func (c *claim) readRelayed(manifestHash string, chunk int, data []byte, offset int64) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.ctx.Err(); err != nil {
		return err
	}
	files, archivesOnly := c.server.Relayed(c.game)
	if files == nil || files.Hash != manifestHash {
		return wire.Refuse(chunkwire.Closed, "it is not relaying %s now", c.game)
	}
	path, verified := files.Locate(chunk)
	if verified && path == "" {
		copy(data, files.VersionFile()[offset:])
		return nil
	}
	if !verified || archivesOnly && !gamedir.IsArchive(path) {
		return errLacking
	}
	opened, err := c.cursor.Open(files.Dir, path, os.O_RDONLY)
	if err == nil {
		_, err = opened.ReadAt(data, offset)
	}
	if err != nil {
		c.server.Log.Warn("cannot read a chunk to relay", "game", c.game, "error", err)
		return errLacking
	}
	return nil
}

// allowance waits for this peer's turn under the upload limit, and says how many
// of want bytes to send.
func (c *claim) allowance(want int64) (int, error) {
	if c.server.throttle.Limited() {
		select {
		case <-c.ctx.Done():
			return 0, c.ctx.Err()
		case c.guest.turn <- struct{}{}:
			defer func() { <-c.guest.turn }()
		}
	}
	return c.server.throttle.Take(c.ctx, int(min(want, throttle.MaxStep)))
}

// Write sends to the peer, which must keep reading.
func (c *claim) Write(data []byte) (int, error) {
	_ = c.stream.SetWriteDeadline(time.Now().Add(writeTimeout)) // A dead stream fails the write too.
	return c.stream.Write(data)
}
