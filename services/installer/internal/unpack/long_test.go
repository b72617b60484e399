package unpack_test

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/pack"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

func long(t *testing.T) {
	if os.Getenv("LANSPREAD_TEST_LONG") == "" {
		t.Skip("set LANSPREAD_TEST_LONG=1 to run it")
	}
}

func TestTooManyEntries(t *testing.T) {
	long(t)
	var rar, zipped bytes.Buffer
	rarWriter, zipWriter := rartest.Options{}.NewWriter(&rar), zip.NewWriter(&zipped)
	for i := range 2_000_001 {
		rarWriter.Add(rartest.Member{Name: strconv.Itoa(i)})
		_, err := zipWriter.CreateRaw(&zip.FileHeader{Name: strconv.Itoa(i)})
		check(t, err)
	}
	check(t, rarWriter.Close())
	check(t, zipWriter.Close())
	for _, archive := range [][]byte{rar.Bytes(), zipped.Bytes()} {
		r := onDisk(t)
		job, start := r.job(archive), time.Now()
		r.refuseUnwritten(job, unpack.ErrLimit, "2,000,000 entries")
		t.Log("refused after", time.Since(start))
	}
}

func TestPackedFileOver4GiB(t *testing.T) {
	long(t)
	const size = 4<<30 + 1
	r := onDisk(t)
	disktest.Write(t, r.fsys, r.staging, tree{"big": "start", "later": "x"})
	check(t, os.Truncate(filepath.Join(r.staging, "big"), size))
	folder, err := pack.Scan(t.Context(), r.fsys, r.staging)
	check(t, err)
	archive := filepath.Join(r.dir, "game.eti")
	check(t, folder.Pack(t.Context(), archive, nil))
	contents, err := r.Unpack(t.Context(), unpack.Job{Archives: []string{archive}})
	check(t, err)
	if contents.Files[0].Size != size || contents.Files[1].Checksum != checksum("x") {
		t.Errorf("got %+v", contents.Files)
	}
}
