package proc

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestKilledTestLeavesNothingBehind(t *testing.T) {
	if os.Getenv("E2E_VICTIM") != "" {
		leaveThingsBehind(t)
	}
	cmd := exec.Command(os.Args[0], "-test.run="+t.Name())
	cmd.Env = append(os.Environ(), "E2E_VICTIM=1")
	victim := Start(t, Local, cmd)
	var dir string
	var grandchild int
	testkit.Eventually(t, "the victim is ready", func() bool {
		_, err := fmt.Sscanf(victim.Stdout(), "%s %d\n", &dir, &grandchild)
		return err == nil
	})
	if !alive(grandchild) {
		t.Fatal("the victim started nothing")
	}

	victim.Kill()
	testkit.Eventually(t, "its program is gone", func() bool { return !alive(grandchild) })
	testkit.Eventually(t, "its folder is gone", func() bool {
		_, err := os.Stat(dir)
		return os.IsNotExist(err)
	})
}

func leaveThingsBehind(t *testing.T) {
	dir := Dir(t)
	if os.Geteuid() == 0 {
		dir = RAMDisk(t, 1<<20)
	}
	shell := exec.Command("sh", "-c", `sleep 60 & echo "$0" $!; wait`, dir)
	shell.Stdout = os.Stdout
	Start(t, Local, shell).Wait()
}

func alive(pid int) bool {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	return err == nil && !strings.Contains(string(status), "State:\tZ")
}
