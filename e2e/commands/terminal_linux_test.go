package commands_test

import (
	"fmt"
	"os"
	"regexp"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// terminal is a command on a pseudo-terminal.
type terminal struct {
	*proc.Process
	t      *testing.T
	screen *os.File
	shown  []byte
}

func onTerminal(t *testing.T, n *node.Node, args ...string) *terminal {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	check(err)
	screen := os.NewFile(uintptr(fd), "terminal")
	t.Cleanup(func() { screen.Close() })
	check(unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	check(unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 80}))
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	check(err)
	tty, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	check(err)
	defer tty.Close()
	check(screen.SetDeadline(time.Now().Add(testkit.Patience)))
	cmd := n.Command(args...)
	cmd.Stdin, cmd.Stdout = tty, tty
	return &terminal{Process: proc.Start(t, proc.Local, cmd), t: t, screen: screen}
}

func (term *terminal) await(pattern string) {
	term.t.Helper()
	for wanted, buffer := regexp.MustCompile(pattern), make([]byte, 4096); !wanted.Match(term.shown); {
		n, err := term.screen.Read(buffer)
		if term.shown = append(term.shown, buffer[:n]...); err != nil {
			term.t.Fatalf("%v before %s; the terminal shows %q", err, pattern, term.shown)
		}
	}
}

func TestOnATerminal(t *testing.T) {
	t.Parallel()
	_, seed, player := slowPair(t)
	install := onTerminal(t, player, "install", "quake3")
	install.await(`quake3 +downloading +\[[=>-]+\] +\d+% of 20 MB, .*B/s`)
	limitUpload(t, seed, "0")
	install.await("quake3: installed")
	install.Succeed()
	// With nothing to do there is no bar, and the last line must come all the same.
	onTerminal(t, player, "install", "quake3").await("quake3: installed")

	for answer, status := range map[string]int{"\n": 1, "y\n": 0} {
		trust := onTerminal(t, player, "trust", "seed")
		trust.await(`(?s)fingerprint.*\[y/N\]`)
		if _, err := trust.screen.WriteString(answer); err != nil {
			t.Fatal(err)
		}
		trust.Wait().Expect(t, status)
	}
}
