package proc

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// A Result is how a program ended.
type Result struct {
	Command        string
	Code           int // -1 if a signal ended it
	Stdout, Stderr string
	Took           time.Duration
}

func (r Result) String() string {
	return fmt.Sprintf("%s exited with %d\n%s%s", r.Command, r.Code, Tail(r.Stdout, 30), Tail(r.Stderr, 30))
}

// Expect fails the test unless the program exited with code and its error
// output has each of the phrases, in any letter case.
func (r Result) Expect(t testing.TB, code int, phrases ...string) Result {
	t.Helper()
	if r.Code != code {
		t.Fatalf("want exit status %d, but %s", code, r)
	}
	for _, phrase := range phrases {
		if !strings.Contains(strings.ToLower(r.Stderr), strings.ToLower(phrase)) {
			t.Fatalf("want %q in the error output, but %s", phrase, r)
		}
	}
	return r
}
