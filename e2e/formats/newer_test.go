package formats_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

const firstSnapshot = "testdata/formats-1.tar.gz"

var versionField = regexp.MustCompile(`(schema_version"?: ?)\d+`)

// storedDocuments lists Lanspread's own text files. No game of these tests has any.
func storedDocuments(t *testing.T, root string) (paths []string) {
	must(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if slices.Contains([]string{".json", ".yaml"}, filepath.Ext(path)) {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

// fromTheFuture raises the version of the player's files that match. What it
// returns fails the test if one of them has changed since.
func fromTheFuture(t *testing.T, root string, match func(name string) bool) (expectUntouched func()) {
	written := map[string]string{}
	for _, path := range storedDocuments(t, filepath.Join(root, "player")) {
		if match(filepath.Base(path)) {
			written[path] = versionField.ReplaceAllString(fixture.ReadFile(t, path), "${1}999")
			fixture.WriteFile(t, path, written[path])
		}
	}
	if len(written) == 0 {
		t.Fatal("no file matches")
	}
	return func() {
		for path, want := range written {
			if got, err := os.ReadFile(path); string(got) != want {
				t.Errorf("%s was replaced (%v) with %.200s", path, err, got)
			}
		}
	}
}

func TestNewerFilesThatANodeNeedsStopIt(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"config.yaml", "identity.json", "trust.json"} {
		root := unpack(t, firstSnapshot)
		expectUntouched := fromTheFuture(t, root, func(name string) bool { return name == file })
		newNode(t, root, "player").Launch().Process(node.Whole).Wait().Expect(t, 1, file, "newer Lanspread")
		expectUntouched()
	}
}

func TestNewerFilesInAGameRefuseItsOperations(t *testing.T) {
	t.Parallel()
	for file, commands := range map[string][][]string{
		".lanspread.json":          {{"uninstall", "played"}, {"remove", "shelved"}},
		".lanspread_receipt.json":  {{"uninstall", "played"}, {"repair", "played"}},
		".lanspread_manifest.json": {{"repair", "played"}, {"remove", "shelved"}},
		".lanspread_latest.json":   {{"install", "shelved"}},
	} {
		t.Run(file, func(t *testing.T) {
			root := unpack(t, firstSnapshot)
			expectUntouched := fromTheFuture(t, root, func(name string) bool { return name == file })
			player := newNode(t, root, "player").Start().WaitIndexed()
			for _, command := range commands {
				player.Try(command...).Expect(t, 1, "newer Lanspread")
			}
			player.Stop()
			expectUntouched()
			fixture.Tree{}.With(shipped(fixture.Version)).With(saves).Expect(t, player.Path("played", "local"))
		})
	}
}

func TestANodeWorksBesideItsOtherNewerFiles(t *testing.T) {
	t.Parallel()
	root := unpack(t, firstSnapshot)
	expectUntouched := fromTheFuture(t, root, func(name string) bool {
		// gateway.json is a cache, and the other tests have the rest.
		return !strings.HasPrefix(name, ".") && !slices.Contains([]string{"gateway.json", "config.yaml", "identity.json", "trust.json"}, name)
	})
	organiser := newNode(t, root, "organiser").Start()
	player := newNode(t, root, "player", node.Peer(organiser)).Start()
	player.WaitSources("elsewhere", 1)
	player.Run("install", "elsewhere")
	player.Try("sign", "played").Expect(t, 1, "newer Lanspread")
	player.Stop()
	expectUntouched()
}
