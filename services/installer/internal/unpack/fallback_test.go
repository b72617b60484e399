package unpack_test

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// withUnrarOnPath returns a rig with the default unpacker, and the stand-in as the only unrar.
func withUnrarOnPath(t *testing.T) *rig {
	program := filepath.Join(t.TempDir(), "unrar")
	if runtime.GOOS == "windows" {
		program += ".exe"
	}
	data, err := os.ReadFile(standInProgram(t))
	check(t, err)
	check(t, os.WriteFile(program, data, 0o777))
	t.Setenv("PATH", filepath.Dir(program))
	t.Setenv("ProgramFiles", "")
	t.Setenv("ProgramFiles(x86)", "")
	r := onDisk(t)
	r.Unpacker = unpack.New(r.fsys)
	return r
}

func TestFallback(t *testing.T) {
	r := withUnrarOnPath(t)
	ancient := rar4(false, member4{name: "a", data: "one", packed: "?", codec: 15}, member4{name: "b", data: "two", codec: 15})
	r.put("0.eti.answer", []byte("onetwo"))
	r.expect(r.job(ancient), tree{"a": "one", "b": "two"})

	// The built-in decoder has written one file when it stumbles.
	beyond := rar4(true, member4{name: "a", data: "one"}, member4{name: "b", data: "two", packed: "???"})
	r.expect(r.job(beyond), tree{"a": "one", "b": "two"})

	for answer, phrase := range map[string]string{"onetw": "shorter", "onetwo!": "more data", "onetwx": "CRC-32"} {
		r.put("0.eti.answer", []byte(answer))
		r.refuse(r.job(ancient), unpack.ErrDamaged, phrase)
	}
	check(t, os.Remove(filepath.Join(r.dir, "0.eti.answer")))
	r.refuse(r.job(ancient), unpack.ErrDamaged, "unrar ended with status 3", "unsupported decoder")
	r.refuse(r.job(beyond), unpack.ErrDamaged, `"b"`)

	t.Setenv(standInVariable, "unrar-free")
	r.refuseUnwritten(r.job(ancient), unpack.ErrUnsupported, "needs unrar", "not RARLAB's")
	if _, touched := disktest.Read(t, r.fsys, r.dir)["0.eti.touched"]; touched {
		t.Error("a program that cannot print was given the archive")
	}

	t.Setenv("PATH", t.TempDir())
	r.refuseUnwritten(r.job(ancient), unpack.ErrUnsupported, "needs unrar", "none is installed")
}
