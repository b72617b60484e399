package lan

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

const threadNamespace = "/proc/thread-self/ns/net"

func openNamespace() (handle *os.File, err error) {
	err = excursion(func() error {
		if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
			return err
		}
		handle, err = os.Open(threadNamespace)
		return err
	})
	return handle, err
}

func inNamespace(handle *os.File, f func()) error {
	return excursion(func() error {
		if err := join(handle); err != nil {
			return err
		}
		f()
		return nil
	})
}

// excursion lets f move its thread to another namespace, and brings it back.
func excursion(f func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home, err := os.Open(threadNamespace)
	if err != nil {
		return err
	}
	defer home.Close()
	if err := join(home); err != nil {
		return err // Without the right to come back, do not leave.
	}
	defer func() {
		if err := join(home); err != nil {
			panic("a thread is stuck in a test host: " + err.Error())
		}
	}()
	return f()
}

func join(handle *os.File) error {
	raw, err := handle.SyscallConn()
	if err != nil {
		return err
	}
	if closed := raw.Control(func(fd uintptr) { err = unix.Setns(int(fd), unix.CLONE_NEWNET) }); closed != nil {
		return closed
	}
	return err
}

func openTap(name string) (*os.File, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return nil, err
	}
	request.SetUint16(unix.IFF_TAP | unix.IFF_NO_PI)
	fd, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		_ = unix.Close(fd)
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}
