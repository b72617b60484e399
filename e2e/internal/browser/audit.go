package browser

import (
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// A Screen is a window's size in CSS pixels.
type Screen struct {
	Name          string
	Width, Height int64
}

// The screens that a page must suit.
var (
	Desktop = Screen{"desktop", 1440, 900}
	Phone   = Screen{"phone", 360, 740}
	UltraHD = Screen{"4k", 3840, 2160}
)

// Resize changes the window, and waits until the page has been drawn for it.
func (p *Page) Resize(screen Screen) {
	p.t.Helper()
	run(p, chromedp.EmulateViewport(screen.Width, screen.Height))
	p.Until("the window is resized", `async width => {
		await new Promise(requestAnimationFrame);
		await new Promise(requestAnimationFrame);
		return innerWidth === width;
	}`, screen.Width)
}

// Audit checks what is on screen now, at desktop and at phone width: axe-core may
// find nothing serious, and nothing may stick out at the side. With $E2E_SHOTS set
// to a folder it also saves screenshots there, as NAME-SCREEN.png.
func (p *Page) Audit(name string) {
	p.t.Helper()
	p.loadAxe()
	for _, screen := range []Screen{Desktop, Phone} {
		p.Resize(screen)
		p.screenshot(name, screen)
		for _, finding := range Eval[[]string](p, audit) {
			p.t.Errorf("%s on a %s: %s", name, screen.Name, finding)
		}
	}
	if os.Getenv("E2E_SHOTS") != "" {
		p.Resize(UltraHD)
		p.screenshot(name, UltraHD)
	}
	p.Resize(Desktop)
}

// Preloading would have axe fetch the style sheets, which the page's policy forbids.
const audit = `async () => {
	const {violations} = await axe.run({preload: false, resultTypes: ["violations"]});
	const findings = violations
		.filter(({impact}) => impact === "serious" || impact === "critical")
		.flatMap(({id, nodes}) => nodes.map(node => id + " at " + node.html + ": " + node.failureSummary));
	for (const box of [document.documentElement, ...document.querySelectorAll("dialog")]) {
		if (box.scrollWidth > box.clientWidth) findings.push(box.localName + " scrolls sideways");
	}
	return findings;
}`

func (p *Page) loadAxe() {
	p.t.Helper()
	if Eval[bool](p, `() => "axe" in window`) {
		return
	}
	web := filepath.Join(node.Checkout(), "services", "gateway", "internal", "web")
	source, err := os.ReadFile(filepath.Join(web, "node_modules", "axe-core", "axe.min.js"))
	if err != nil {
		testkit.Missing(p.t, "axe-core; run `npm ci` in "+web)
	}
	run(p, chromedp.Evaluate[bool](string(source)+";true"))
}

func (p *Page) screenshot(name string, screen Screen) {
	p.t.Helper()
	if dir := os.Getenv("E2E_SHOTS"); dir != "" {
		fixture.WriteFile(p.t, filepath.Join(dir, name+"-"+screen.Name+".png"), string(run(p, chromedp.CaptureScreenshot())))
	}
}
