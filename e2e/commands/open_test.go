package commands_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func expectLetsIn(t *testing.T, n *node.Node, link string) {
	t.Helper()
	page, code, _ := strings.Cut(strings.TrimSpace(link), "/#code=")
	if page != n.Gateway().URL {
		t.Fatalf("%q is no link to %s", link, n.Gateway().URL)
	}
	request, err := http.NewRequest(http.MethodPost, page+"/api/v1/session", nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer "+code)
	response, err := n.HTTP().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		t.Errorf("the link's code got %s", response.Status)
	}
}

func TestSecondStartAndOpenBringUpTheRunningPage(t *testing.T) {
	t.Parallel()
	// The desktop's opener only notes what it is given.
	bin := proc.Dir(t)
	opened := filepath.Join(bin, "opened")
	if err := os.WriteFile(filepath.Join(bin, "xdg-open"), []byte("#!/bin/sh\necho \"$1\" >"+opened+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	pc := node.Start(t, "pc", node.Env("PATH="+bin, "DISPLAY=none"))
	for _, command := range [][]string{{}, {"open"}} {
		pc.Run(command...)
		var link []byte
		testkit.Eventually(t, "a page is opened", func() bool {
			link, _ = os.ReadFile(opened)
			return len(link) > 0
		})
		expectLetsIn(t, pc, string(link))
		if err := os.Remove(opened); err != nil {
			t.Fatal(err)
		}
	}
	pc.Try("--name", "other").Expect(t, 1, "in use by another Lanspread")

	expectLetsIn(t, pc, pc.Run("open", "--no-browser").Stdout)
	pc.Env = append(pc.Env, "DISPLAY=", "WAYLAND_DISPLAY=")
	expectLetsIn(t, pc, pc.Run("open").Stdout)
	if _, err := os.Stat(opened); err == nil {
		t.Error("a page was opened where only its link was due")
	}
}
