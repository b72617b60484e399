package catalog

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/jpeg"
	"image/png"
	"reflect"
	"testing"
)

func tarOf(t *testing.T, members map[string][]byte) []byte {
	var archive bytes.Buffer
	tape := tar.NewWriter(&archive)
	for name, data := range members {
		must(t, tape.WriteHeader(&tar.Header{Name: name, Size: int64(len(data))}))
		_, err := tape.Write(data)
		must(t, err)
	}
	must(t, tape.Close())
	return archive.Bytes()
}

// rarOf writes a RAR 4 archive with no compression.
func rarOf(members map[string][]byte) []byte {
	order := binary.LittleEndian
	archive := []byte("Rar!\x1a\x07\x00")
	block := func(kind byte, flags uint16, body []byte) {
		header := append(order.AppendUint16(order.AppendUint16([]byte{kind}, flags), uint16(7+len(body))), body...)
		archive = append(order.AppendUint16(archive, uint16(crc32.ChecksumIEEE(header))), header...)
	}
	block(0x73, 0, make([]byte, 6))
	for name, data := range members {
		body := order.AppendUint32(order.AppendUint32(nil, uint32(len(data))), uint32(len(data)))
		body = order.AppendUint32(append(body, 2), crc32.ChecksumIEEE(data))
		body = order.AppendUint16(append(body, 0, 0, 0x21, 0, 20, 0x30), uint16(len(name)))
		block(0x74, 0x8000, append(order.AppendUint32(body, 0x20), name...))
		archive = append(archive, data...)
	}
	block(0x7b, 0, nil)
	return archive
}

func readCovers(archive []byte) (map[string][]byte, error) {
	covers := map[string][]byte{}
	return covers, ReadCovers(bytes.NewReader(archive), func(id, _ string, cover []byte) error {
		covers[id] = cover
		return nil
	})
}

func TestCoversFromRARTarAndGzip(t *testing.T) {
	var asPNG, asJPEG, wide bytes.Buffer
	picture := image.NewGray(image.Rect(0, 0, 140, 100))
	must(t, png.Encode(&asPNG, picture))
	must(t, jpeg.Encode(&asJPEG, picture, nil))
	must(t, png.Encode(&wide, image.NewGray(image.Rect(0, 0, 5000, 1))))
	members := map[string][]byte{
		"assets/quake3.jpg": asJPEG.Bytes(), `Assets\UT99.PNG`: asPNG.Bytes(),
		"assets/page.png": []byte("<html>"), "assets/wide.png": wide.Bytes(), "assets/no id.png": asPNG.Bytes(), "readme.txt": nil,
		"assets/heavy.png": append(bytes.Clone(asPNG.Bytes()), make([]byte, maxCoverBytes)...),
	}
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	_, err := zipper.Write(tarOf(t, members))
	must(t, err)
	must(t, zipper.Close())
	for name, archive := range map[string][]byte{"RAR": rarOf(members), "tar": tarOf(t, members), "gzip": zipped.Bytes()} {
		covers, err := readCovers(archive)
		if err != nil || !reflect.DeepEqual(covers, map[string][]byte{"quake3": asJPEG.Bytes(), "ut99": asPNG.Bytes()}) {
			t.Errorf("%s: %d covers, %v", name, len(covers), err)
		}
		if _, err := readCovers(archive[:len(archive)/2]); err == nil {
			t.Errorf("%s: half of it passes as whole", name)
		}
	}
}
