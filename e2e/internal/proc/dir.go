package proc

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// OrdinaryUser is the user and group ID of "nobody".
const OrdinaryUser = 65534

// NeedLinux skips the test on other systems.
func NeedLinux(t testing.TB) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("missing: Linux, which the whole-product tests need")
	}
}

// NeedRoot skips a test that does not run as root.
func NeedRoot(t testing.TB, reason string) {
	t.Helper()
	NeedLinux(t)
	if os.Geteuid() != 0 {
		testkit.Missing(t, "root, "+reason)
	}
}

// Dir is like t.TempDir, but every user can read it, and it is also removed
// when the test is killed.
func Dir(t testing.TB) string {
	t.Helper()
	NeedLinux(t)
	root, err := scratchRoot()
	if err != nil {
		t.Fatal(err)
	}
	dir, err := os.MkdirTemp(root, "")
	if err != nil {
		t.Fatal(err)
	}
	// The janitor gets whatever this leaves.
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if err := os.Chmod(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	return dir
}

// RAMDisk returns the root of a new, empty file system that holds size bytes:
// a disk that fills up, or one whose speed does not count.
func RAMDisk(t testing.TB, size int64) string {
	t.Helper()
	NeedRoot(t, "to mount a file system")
	dir := Dir(t)
	Run(t, Local, exec.Command(testkit.Program(t, "mount"), "-t", "tmpfs", "-o", fmt.Sprintf("size=%d,mode=755", size), "lanspread-test", dir))
	t.Cleanup(func() { unmount(dir) })
	return dir
}
