// Package browser drives real Chromium as a player would, with the mouse and the
// keyboard. Every step waits for what it needs. A test fails on any console
// error and on any request to a host that it did not open.
package browser

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// A Page is one tab.
type Page struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	hosts    []string // those that the test opened
	expected []string // parts of network errors that the test causes
	faults   []string
}

// unseenParts are pages of Chromium's own window and a spare process, which it loads even when headless.
const unseenParts = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,InitialWebUI,WebUIReloadButton,SpareRendererForSitePerProcess"

// Start starts Chromium with an empty profile, in English, and ends it with the test.
func Start(t testing.TB) *Page {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testkit.Program(t, "chromium")),
		chromedp.UserDataDir(proc.Dir(t)),
		chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("accept-lang", "en"),
		chromedp.Flag("hide-scrollbars", true),
		// Chromium's own traffic must not reach the network either.
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("disable-features", "Translate,MediaRouter,"+unseenParts),
	)
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(cancel)
	return newTab(ctx, t)
}

// NewTab opens another tab in the same browser.
func (p *Page) NewTab() *Page {
	p.t.Helper()
	return newTab(p.ctx, p.t, chromedp.WithNewWindow(false))
}

func newTab(parent context.Context, t testing.TB, options ...chromedp.ContextOption) *Page {
	t.Helper()
	p := &Page{t: t}
	ctx, cancel := chromedp.NewContext(parent, append(options, chromedp.WithListener(p.watch))...)
	p.ctx = ctx
	// The first run starts the tab, which lives as long as the context that it is given.
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("start Chromium: %v", err)
	}
	t.Cleanup(func() {
		cancel()
		p.mu.Lock()
		defer p.mu.Unlock()
		for _, fault := range p.faults {
			t.Error(fault)
		}
	})
	p.Resize(Desktop)
	return p
}

// Launcher starts Chromium on a node's page. Call it after starting the nodes,
// so that it ends before they do.
func Launcher(t testing.TB, n *node.Node) *Page {
	t.Helper()
	p := Start(t)
	p.Enter(n)
	return p
}

// Enter opens a node's page with its token.
func (p *Page) Enter(n *node.Node) {
	p.t.Helper()
	gateway := n.Gateway()
	p.Open(strings.TrimSuffix(gateway.URL, "/") + "/#token=" + gateway.Token)
}

// Open goes to an address, as if it was typed.
func (p *Page) Open(address string) {
	p.t.Helper()
	parsed, err := url.Parse(address)
	if err != nil {
		p.t.Fatal(err)
	}
	p.mu.Lock()
	p.hosts = append(p.hosts, parsed.Host)
	p.mu.Unlock()
	// Navigate would wait in vain for a load when only the fragment differs.
	Eval[bool](p, `address => (setTimeout(() => location.assign(address)), true)`, address)
	p.Until("the page is loaded", `address => location.href.split("#")[0] === new URL(address).href.split("#")[0]`, address)
}

// Reload loads the page again.
func (p *Page) Reload() {
	p.t.Helper()
	run(p, chromedp.Reload())
}

// ExpectNetworkErrors lets requests fail with one of these texts until the returned
// function is called. Chromium logs each as an error, however well the page copes.
func (p *Page) ExpectNetworkErrors(texts ...string) (end func()) {
	expect := func(texts []string) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.expected = texts
	}
	expect(texts)
	return func() { expect(nil) }
}

func (p *Page) watch(event any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	fault := func(format string, args ...any) { p.faults = append(p.faults, fmt.Sprintf(format, args...)) }
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		fault("exception in the page: %v", &chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails})
	case *runtime.EventConsoleAPICalled:
		fault("the page called console.%s", e.Type)
	case *log.EventEntryAdded:
		isExpected := e.Entry.Source == "network" &&
			slices.ContainsFunc(p.expected, func(text string) bool { return strings.Contains(e.Entry.Text, text) })
		if e.Entry.Level == "error" && !isExpected {
			fault("console error: %s (%s)", e.Entry.Text, e.Entry.URL)
		}
	case *network.EventRequestWillBeSent:
		target, err := url.Parse(strings.TrimPrefix(e.Request.URL, "blob:"))
		if err != nil || target.Scheme != "data" && !slices.Contains(p.hosts, target.Host) {
			fault("request to another host: %s", e.Request.URL)
		}
	}
}
