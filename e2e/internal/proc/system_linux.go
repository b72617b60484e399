package proc

import (
	"os/exec"
	"syscall"
)

const (
	signalFreeze = syscall.SIGSTOP
	signalThaw   = syscall.SIGCONT
)

// AsUser makes cmd run with id as its user and its only group. It needs root.
func AsUser(cmd *exec.Cmd, id uint32) {
	attributes(cmd).Credential = &syscall.Credential{Uid: id, Gid: id}
}

func attributes(cmd *exec.Cmd) *syscall.SysProcAttr {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	return cmd.SysProcAttr
}

func startGroup(cmd *exec.Cmd) error {
	j, err := hireJanitor()
	if err != nil {
		return err
	}
	attributes(cmd).Setpgid = true
	if err := cmd.Start(); err != nil {
		return err
	}
	j.watch(cmd.Process.Pid)
	return nil
}

// endGroup kills what an ended process left behind.
func endGroup(leader int) {
	killGroup(leader)
	if j, err := hireJanitor(); err == nil {
		j.forget(leader)
	}
}

func killGroup(leader int) {
	_ = syscall.Kill(-leader, syscall.SIGKILL) // It may be empty already.
}

func unmount(dir string) {
	_ = syscall.Unmount(dir, syscall.MNT_DETACH) // The test may have done it.
}

func scratchRoot() (string, error) {
	j, err := hireJanitor()
	if err != nil {
		return "", err
	}
	return j.root, nil
}
