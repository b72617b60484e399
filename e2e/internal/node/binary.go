package node

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"github.com/gofrs/flock"

	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// Binary returns the program under test: $E2E_BINARY, or else a build of this
// checkout, with the race detector if $E2E_RACE is set.
func Binary(t testing.TB) string {
	t.Helper()
	proc.NeedLinux(t)
	if path := os.Getenv("E2E_BINARY"); path != "" {
		return path
	}
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Checkout returns the root of the repository.
func Checkout() string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "..")
}

// build keeps its result where an ordinary user can run it, and where the next
// test run finds it, so that Go links it again only after a change.
var build = sync.OnceValues(func() (string, error) {
	race := os.Getenv("E2E_RACE") != ""
	key := sha256.Sum256(fmt.Append(nil, Checkout(), os.Geteuid(), race))
	dir := filepath.Join(os.TempDir(), fmt.Sprintf("lanspread-build-%x", key[:6]))
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	// This fails in a folder that another user put there.
	if err := os.Chmod(dir, 0o755); err != nil {
		return "", err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if err := lock.Lock(); err != nil {
		return "", err
	}
	defer lock.Close()

	path := filepath.Join(dir, "lanspread")
	cmd := exec.Command("go", "build", fmt.Sprintf("-race=%t", race), "-o", path, "./cmd/lanspread")
	cmd.Dir = Checkout()
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build lanspread: %w\n%s", err, output)
	}
	return path, nil
})
