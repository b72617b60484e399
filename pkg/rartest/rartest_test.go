package rartest_test

import (
	"bytes"
	"os/exec"
	"runtime"
	"testing"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// What this package writes must be RAR to a reader that shares no code with it.
func TestBsdtarReadsTheArchives(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the archives are the same on every system, and Wine has no bsdtar")
	}
	bsdtar := testkit.Program(t, "bsdtar")
	var members []rartest.Member
	var want []byte
	for filter := rartest.NoFilter; filter <= rartest.ARM; filter++ {
		data := rartest.Sample(uint64(filter), 300_000)
		members = append(members, rartest.Member{Name: string(rune('a' + filter)), Data: data, Filter: filter})
		want = append(want, data...)
	}
	for name, archive := range map[string][]byte{
		"stored":     rartest.Archive(members...),
		"compressed": rartest.Options{Compress: true}.Archive(members...),
		"solid":      rartest.Options{Compress: true, Solid: true}.Archive(members...),
		"volumes":    bytes.Join(rartest.Options{}.Volumes(400_000, members...), nil),
	} {
		command := exec.CommandContext(t.Context(), bsdtar, "-xOf", "-")
		command.Stdin, command.Stderr = bytes.NewReader(archive), t.Output()
		if got, err := command.Output(); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: bsdtar gave %d bytes that differ from the %d packed: %v", name, len(got), len(want), err)
		}
		if compressed := len(archive) < len(want)*2/3; compressed != (name == "compressed" || name == "solid") {
			t.Errorf("%s: %d bytes became %d", name, len(want), len(archive))
		}
	}
}
