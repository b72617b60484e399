package durable

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/windows"
)

func TestOtherUsersAreNotAmongAFilesReaders(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret")
	if err := WriteFile(path, nil); err != nil {
		t.Fatal(err)
	}
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if err != nil {
		t.Fatal(err)
	}
	// Everyone, authenticated users, and built-in users.
	for _, group := range []string{";WD)", ";AU)", ";BU)"} {
		if strings.Contains(descriptor.String(), group) {
			t.Errorf("the access list is %s", descriptor)
		}
	}
}
