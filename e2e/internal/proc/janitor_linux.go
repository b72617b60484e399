package proc

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// A test that times out or is killed runs no clean-up. So a second copy of the
// test program waits for the first to end, in whatever way, and then kills its
// process groups and removes its folders.
type janitor struct {
	root   string
	orders io.Writer
}

const janitorName = "lanspread-test-janitor"

func init() {
	if os.Args[0] == janitorName {
		sweepAfter(os.Stdin, os.Args[1])
		os.Exit(0)
	}
}

var hireJanitor = sync.OnceValues(func() (*janitor, error) {
	root, err := os.MkdirTemp("", "lanspread-test-")
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(root, 0o755); err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{
		Path:        "/proc/self/exe",
		Args:        []string{janitorName, root},
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	orders, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return &janitor{root: root, orders: orders}, cmd.Start()
})

func (j *janitor) watch(group int)  { _, _ = fmt.Fprintln(j.orders, group) }
func (j *janitor) forget(group int) { _, _ = fmt.Fprintln(j.orders, -group) }

func sweepAfter(orders io.Reader, root string) {
	groups := map[int]bool{}
	for lines := bufio.NewScanner(orders); lines.Scan(); {
		if group, _ := strconv.Atoi(lines.Text()); group > 1 {
			groups[group] = true
		} else {
			delete(groups, -group)
		}
	}
	for group := range groups {
		killGroup(group)
	}

	mounts, _ := os.ReadFile("/proc/self/mounts")
	for _, mount := range slices.Backward(strings.Split(string(mounts), "\n")) {
		if fields := strings.Fields(mount); len(fields) > 1 && strings.HasPrefix(fields[1], root+"/") {
			unmount(fields[1])
		}
	}
	// A dying process can still make a file, and tests make read-only folders.
	for try := 0; try < 20 && os.RemoveAll(root) != nil; try++ {
		time.Sleep(100 * time.Millisecond)
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() {
				_ = os.Chmod(path, 0o700)
			}
			return nil
		})
	}
}
