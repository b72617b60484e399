package unpack_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"testing"

	"github.com/nwaples/rardecode/v2"
	"go.uber.org/goleak"
)

// RARLAB's unrar is not free software, so the tests cannot count on it. This
// test program stands in for it when it is started with standInVariable set.
const standInVariable = "UNPACK_TEST_STAND_IN"

func TestMain(m *testing.M) {
	if mode := os.Getenv(standInVariable); mode != "" {
		if err := standIn(mode, os.Args[1:]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(3)
		}
		return
	}
	_ = os.Setenv(standInVariable, "unrar")
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
	goleak.VerifyTestMain(m)
}

func standIn(mode string, args []string) error {
	switch {
	case mode == "unrar-free" && len(args) > 0:
		return os.WriteFile(args[len(args)-1]+".touched", nil, 0o666)
	case mode == "unrar-free":
		return errors.New("unrar: Archive not specified")
	case len(args) == 0:
		_, err := fmt.Println("<Commands>\n  e             Unpack\n  p             Print")
		return err
	case args[0] != "p" || !slices.Contains(args, "-p-") || args[len(args)-2] != "--":
		return fmt.Errorf("unexpected arguments %q", args)
	}
	archive := args[len(args)-1]
	// A test puts the answer beside an archive that only the real unrar could read.
	if answer, err := os.ReadFile(archive + ".answer"); err == nil {
		_, err = os.Stdout.Write(answer)
		return err
	}
	return printFiles(archive)
}

func printFiles(archive string) error {
	r, err := rardecode.OpenReader(archive)
	if err != nil {
		return err
	}
	defer r.Close()
	for {
		h, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && h.Version == 0 && h.LinkType == 0 && h.Mode()&fs.ModeType == 0 {
			_, err = io.Copy(os.Stdout, r)
		}
		if err != nil {
			return err
		}
	}
}
