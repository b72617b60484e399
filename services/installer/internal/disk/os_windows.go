package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	fullErrors = []error{
		windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL, windows.ERROR_DISK_QUOTA_EXCEEDED, syscall.ENOSPC,
	}
	badNameErrors = []error{windows.ERROR_INVALID_NAME, windows.ERROR_FILENAME_EXCED_RANGE, syscall.ENAMETOOLONG}
	noLinkErrors  = []error{windows.ERROR_PRIVILEGE_NOT_HELD, windows.ERROR_INVALID_FUNCTION}
	heldErrors    = []error{
		windows.ERROR_SHARING_VIOLATION, windows.ERROR_LOCK_VIOLATION,
		windows.ERROR_USER_MAPPED_FILE, windows.ERROR_DELETE_PENDING,
	}
)

func isHeld(err error) bool {
	if isAny(err, heldErrors) {
		return true
	}
	// Windows says only "access denied" when a folder with an open file in it
	// is renamed, or when a running program is deleted.
	var link *os.LinkError
	var path *fs.PathError
	moved := errors.As(err, &link) && link.Op == "rename" || errors.As(err, &path) && path.Op == "remove"
	return moved && errors.Is(err, windows.ERROR_ACCESS_DENIED)
}

// longPath spells name so that it may exceed 260 characters. Package os does
// the same for its own calls.
func longPath(name string) (*uint16, error) {
	full, err := filepath.Abs(name)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(full, `\\?\`), strings.HasPrefix(full, `\\.\`):
	case strings.HasPrefix(full, `\\`):
		full = `\\?\UNC\` + full[2:]
	default:
		full = `\\?\` + full
	}
	return windows.UTF16PtrFromString(full)
}

func openFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, perm)
}

func rename(from, to string) error {
	source, sourceErr := longPath(from)
	target, targetErr := longPath(to)
	err := errors.Join(sourceErr, targetErr)
	if err == nil {
		err = windows.MoveFileEx(source, target, windows.MOVEFILE_REPLACE_EXISTING|windows.MOVEFILE_WRITE_THROUGH)
	}
	if err == nil {
		return nil
	}
	// A folder in the way is also "access denied", but waiting will not help.
	if info, statErr := os.Lstat(to); statErr == nil && info.IsDir() && !strings.EqualFold(from, to) {
		err = windows.ERROR_ALREADY_EXISTS
	}
	return &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
}

func space(name string) (Space, error) {
	path, err := longPath(name + `\.`)
	if err != nil {
		return Space{}, err
	}
	handle, err := openHandle(path, 0)
	if err != nil {
		return Space{}, err
	}
	var kind [windows.MAX_PATH + 1]uint16
	// Some network drives do not name their file system.
	_ = windows.GetVolumeInformationByHandle(handle, nil, 0, nil, nil, nil, &kind[0], uint32(len(kind)))
	if err := windows.CloseHandle(handle); err != nil {
		return Space{}, err
	}
	// A network share is only measured if its path ends in a backslash.
	folder := windows.StringToUTF16Ptr(strings.TrimSuffix(windows.UTF16PtrToString(path), `\`) + `\`)
	var free uint64
	if err := windows.GetDiskFreeSpaceEx(folder, &free, nil, nil); err != nil {
		return Space{}, err
	}
	return describe(windows.UTF16ToString(kind[:]), int64(free), clusterSize(folder)), nil
}

var getDiskFreeSpace = windows.NewLazySystemDLL("kernel32.dll").NewProc("GetDiskFreeSpaceW")

func clusterSize(folder *uint16) int64 {
	const usual = 4096
	var root [windows.MAX_LONG_PATH]uint16
	if windows.GetVolumePathName(folder, &root[0], uint32(len(root))) != nil {
		return usual
	}
	var sectors, sectorSize, freeClusters, clusters uint32
	ok, _, _ := getDiskFreeSpace.Call(uintptr(unsafe.Pointer(&root[0])),
		uintptr(unsafe.Pointer(&sectors)), uintptr(unsafe.Pointer(&sectorSize)),
		uintptr(unsafe.Pointer(&freeClusters)), uintptr(unsafe.Pointer(&clusters)))
	if ok == 0 {
		return usual
	}
	return int64(sectors) * int64(sectorSize)
}

// reserve sets the allocation size. Unlike the length, that writes no zeros.
func reserve(f *os.File, size int64) error {
	info, err := f.Stat()
	if err != nil || info.Size() >= size {
		return err // a smaller allocation would cut the file
	}
	return windows.SetFileInformationByHandle(windows.Handle(f.Fd()), windows.FileAllocationInfo,
		(*byte)(unsafe.Pointer(&size)), uint32(unsafe.Sizeof(size)))
}

func setModified(f *os.File, modified time.Time) error {
	written := windows.NsecToFiletime(modified.UnixNano())
	return windows.SetFileTime(windows.Handle(f.Fd()), nil, nil, &written)
}

func startWriteback(*os.File, int64, int64) {}
