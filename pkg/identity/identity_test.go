package identity

import (
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestServicesThatStartOrReplaceTogetherAgree(t *testing.T) {
	state, old := t.TempDir(), ""
	for range 2 {
		ids := make([]string, 5)
		var starting sync.WaitGroup
		for i := range ids {
			starting.Go(func() {
				self, err := Replace(state, old)
				if ids[i] = self.PeerID; err != nil {
					t.Error(err)
				}
			})
		}
		starting.Wait()
		if len(slices.Compact(slices.Clone(ids))) != 1 || ids[0] == old {
			t.Fatalf("after %q: %v", old, ids)
		}
		old = ids[0]
	}
}

func TestAKeyThatCannotBeReadIsKept(t *testing.T) {
	for content, want := range map[string]string{"": "damaged", `{"seed":"AA=="}`: "damaged", `{"schema_version":2}`: "newer"} {
		state := t.TempDir()
		if err := os.WriteFile(Path(state), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Load(state)
		if kept, _ := os.ReadFile(Path(state)); err == nil || !strings.Contains(err.Error(), want) || string(kept) != content {
			t.Errorf("%q: %v, and the file holds %q", content, err, kept)
		}
	}
}
