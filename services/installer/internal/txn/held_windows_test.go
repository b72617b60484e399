package txn_test

import (
	"os"
	"testing"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

func TestAFileThatIsReallyOpen(t *testing.T) {
	p := newPC(t)
	p.do(v1.download)
	open, err := os.Open(p.path("version.ini"))
	if err != nil {
		t.Fatal(err)
	}
	before := p.folder()
	if err := p.failure(v2.download); !disk.IsHeld(err) {
		t.Errorf("the cause is %v", err)
	}
	equal(t, "the game's folder", p.folder(), before)

	time.AfterFunc(200*time.Millisecond, func() { _ = open.Close() })
	p.on(diskio.Patient(t.Context(), p.fsys, time.Minute)).do(v2.download)
	equal(t, "the package", packageOf(p.folder()), v2.files)
}
