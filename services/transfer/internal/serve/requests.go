package serve

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

func (s *Server) getGame(ctx context.Context, peer *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
	var request chunkwire.GetGame
	if err := frame.Decode(&request); err != nil {
		return err
	}
	c, err := s.claim(ctx, peer, stream, request.GameID, false)
	if err != nil {
		return err
	}
	defer c.end()
	select {
	case <-c.ctx.Done():
		return c.ctx.Err()
	case c.guest.manifest <- struct{}{}:
		defer func() { <-c.guest.manifest }()
	}
	if _, err := c.ask(""); err != nil {
		return err
	}
	local, err := s.packages.get(c.ctx, c.game)
	if err != nil {
		return err
	}
	if local.layout == nil {
		return wire.Write(c, chunkwire.TypeGame, chunkwire.Game{Hashing: local.Hashing})
	}
	head := chunkwire.Game{ManifestHash: local.layout.Hash, Version: local.Manifest.Version, Program: local.Manifest.Program, Signatures: local.Signatures}
	// A signature can be added while the package stays the same.
	if game, _ := s.packages.games.Get(c.game); game.ManifestHash == head.ManifestHash && len(game.Signatures) > len(head.Signatures) {
		head.Signatures = game.Signatures
	}
	head.Signatures = head.Signatures[:min(len(head.Signatures), chunkwire.MaxSignatures)]
	if err := wire.Write(c, chunkwire.TypeGame, head); err != nil {
		return err
	}
	began := time.Now()
	err = chunkwire.WritePages(c, local.Manifest.Files)
	// The peer has its answer. Resting keeps one that asks on and on from taking a whole core.
	select {
	case <-ctx.Done():
	case <-time.After(min(2*time.Since(began), time.Second)):
	}
	return err
}

// getFile answers GetGameFileData and GetGameFileChunk.
func (s *Server) getFile(ctx context.Context, peer *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
	var request chunkwire.GetFile
	if err := frame.Decode(&request); err != nil {
		return err
	}
	c, err := s.claim(ctx, peer, stream, request.GameID, false)
	if err != nil {
		return err
	}
	defer c.end()
	if _, err := c.ask(""); err != nil {
		return err
	}
	local, err := s.packages.matching(c.ctx, c.game, request.ManifestHash)
	if err != nil {
		return err
	}
	file, found := local.Manifest.Index(request.RelativePath)
	if !found {
		return wire.Refuse(wire.NotFound, "%.200q is no file of the package", request.RelativePath)
	}
	size := local.Manifest.Files[file].Size
	if frame.Type == chunkwire.TypeGetGameFileData {
		request.Offset, request.Length = 0, size
	}
	if request.Offset < 0 || request.Length < 0 || request.Length > size-request.Offset {
		return wire.Refuse(wire.Malformed, "the range is outside the file's %d bytes", size)
	}
	// Once raw bytes flow, it is too late to say "changed".
	if err := c.readLocal(local, file, nil, 0); err != nil {
		return err
	}
	if err := wire.Write(c, chunkwire.TypeFileData, chunkwire.FileData{Length: request.Length}); err != nil {
		return err
	}
	if err := c.sendRange(local, file, request.Offset, request.Offset+request.Length); err != nil {
		// A refusal here would be taken for data.
		c.cancel()
		return c.ctx.Err()
	}
	return nil
}

// sendRange has a grant for the chunk at start, and asks for each further one.
func (c *claim) sendRange(local *localPackage, file int, start, end int64) error {
	buffer := borrowPiece()
	defer pieces.Put(buffer)
	chunkSize := manifest.ChunkSize(local.Manifest.Files[file].Size)
	for offset := start; offset < end; {
		if offset > start && offset%chunkSize == 0 {
			if _, err := c.ask(""); err != nil {
				return err
			}
		}
		chunkEnd := min(end, offset-offset%chunkSize+chunkSize)
		size, err := c.allowance(chunkEnd - offset)
		if err == nil {
			err = c.readLocal(local, file, buffer[:size], offset)
		}
		if err == nil {
			_, err = c.Write(buffer[:size])
		}
		if err != nil {
			return err
		}
		offset += int64(size)
		c.countSent(size, offset == chunkEnd)
	}
	return nil
}
