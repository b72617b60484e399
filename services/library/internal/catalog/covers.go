package catalog

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // The two formats of covers.
	_ "image/png"
	"io"
	"regexp"
	"strings"

	"github.com/nwaples/rardecode/v2"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
)

const (
	maxCoverBytes = 1 << 20
	// maxCoverSide keeps a small file from filling a browser's memory.
	maxCoverSide  = 4096
	maxAssetBytes = 512 << 20
	maxDictionary = 256 << 20
)

var coverName = regexp.MustCompile(`(?:^|/)([^/]+)\.(?:jpe?g|png)$`)

// CoverHash names a cover, or is "" for data that is no JPEG or PNG of fit size.
func CoverHash(data []byte) string {
	size, format, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil || format != "jpeg" && format != "png" || len(data) > maxCoverBytes || max(size.Width, size.Height) > maxCoverSide {
		return ""
	}
	hash := manifest.HashChunk(data)
	return hex.EncodeToString(hash[:16])
}

// ReadCovers passes on each fit cover in an assets.eti, which is RAR, tar or gzipped tar.
func ReadCovers(archive io.Reader, found func(id, hash string, cover []byte) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // The RAR reader panics on some damage.
			err = fmt.Errorf("it is damaged: %v", cause)
		}
	}()
	next, content, err := members(bufio.NewReaderSize(archive, 64<<10))
	if err != nil {
		return err
	}
	for budget := int64(maxAssetBytes); ; {
		name, size, err := next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if budget -= max(size, 4096); budget < 0 {
			return errors.New("it unpacks to more than the limit of 512 MiB")
		}
		match := coverName.FindStringSubmatch(gamedir.Fold(strings.ReplaceAll(name, `\`, "/")))
		if match == nil || gamedir.CheckID(match[1]) != nil {
			continue
		}
		cover, err := io.ReadAll(io.LimitReader(content, maxCoverBytes+1))
		if hash := CoverHash(cover); err == nil && hash != "" {
			err = found(match[1], hash, cover)
		}
		if err != nil {
			return err
		}
	}
}

func members(archive *bufio.Reader) (next func() (name string, size int64, err error), content io.Reader, err error) {
	magic, err := archive.Peek(4)
	if err != nil {
		return nil, nil, fmt.Errorf("it is cut short: %w", err)
	}
	if string(magic) == "Rar!" {
		rar, err := rardecode.NewReader(archive, rardecode.MaxDictionarySize(maxDictionary))
		return func() (string, int64, error) {
			header, err := rar.Next()
			if err != nil {
				return "", 0, err
			}
			return header.Name, header.UnPackedSize, nil
		}, rar, err
	}
	var stream io.Reader = archive
	if bytes.HasPrefix(magic, []byte("\x1f\x8b")) {
		if stream, err = gzip.NewReader(archive); err != nil {
			return nil, nil, err
		}
	}
	tape := tar.NewReader(stream)
	return func() (string, int64, error) {
		header, err := tape.Next()
		if err != nil {
			return "", 0, err
		}
		return header.Name, header.Size, nil
	}, tape, nil
}
