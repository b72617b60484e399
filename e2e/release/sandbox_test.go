package release_test

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// A sandbox is a throw-away copy of this computer's root file system, on a test
// host. It has no init system, and cannot change the kernel's settings.
type sandbox struct {
	t      *testing.T
	host   *lan.Host
	keeper *proc.Process
}

// The folder $2 appears in the sandbox as /media.
const buildSandbox = `
set -e
mount -t tmpfs scratch "$1"
cd "$1"
mkdir upper work root
mount -t overlay -o lowerdir=/,upperdir=upper,workdir=work sandbox root
cd root
mkdir -p media mnt
mount --bind -o ro "$2" media
mount -t proc -o ro proc proc
for dir in dev run tmp; do mount -t tmpfs empty $dir; done
for device in null zero urandom; do touch dev/$device; mount --bind /dev/$device dev/$device; done
pivot_root . mnt
umount --lazy --no-mtab /mnt
echo ready
exec sleep 3600
`

func newSandbox(t *testing.T, host *lan.Host, media string) *sandbox {
	t.Helper()
	cmd := exec.Command(testkit.Program(t, "unshare"), "--mount", "--propagation", "private", "sh", "-c", buildSandbox, "sh", proc.Dir(t), media)
	keeper := proc.Start(t, host, cmd)
	testkit.Eventually(t, "the sandbox is built", func() bool {
		if !keeper.Running() {
			testkit.Missing(t, "an overlay of the root file system: "+keeper.Stderr())
		}
		return strings.Contains(keeper.Stdout(), "ready")
	})
	return &sandbox{t, host, keeper}
}

func (s *sandbox) begin(args ...string) *proc.Process {
	s.t.Helper()
	cmd := exec.Command(testkit.Program(s.t, "nsenter"), append([]string{"--mount", "--target", strconv.Itoa(s.keeper.PID())}, args...)...)
	cmd.Env = []string{"PATH=/usr/sbin:/usr/bin:/sbin:/bin"}
	return proc.Start(s.t, s.host, cmd)
}

// run runs a shell command as root, and returns all that it prints.
func (s *sandbox) run(command string) string {
	s.t.Helper()
	result := s.begin("sh", "-ec", command).Succeed()
	return strings.TrimSpace(result.Stdout + result.Stderr)
}

// path returns how the test reaches a path in the sandbox.
func (s *sandbox) path(inside string) string {
	return "/proc/" + strconv.Itoa(s.keeper.PID()) + "/root" + inside
}
