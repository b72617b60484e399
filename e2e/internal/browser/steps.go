package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// find is JavaScript for the first visible element that a selector matches and whose text or label has a phrase.
const find = `((selector, phrase) => [...document.querySelectorAll(selector)].find(element =>
	element.checkVisibility() &&
	(element.textContent + " " + (element.ariaLabel ?? "")).replace(/[\u2068\u2069]/g, "").replace(/\s/g, " ").replaceAll("\u2011", "-").includes(phrase)))`

func try[T any](p *Page, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(p.ctx, testkit.Patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func run[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	result, err := try(p, action)
	if err != nil {
		p.t.Fatal(err)
	}
	return result
}

func call[T any](function string, args []any) chromedp.Action[T] {
	encoded, _ := json.Marshal(append([]any{}, args...)) // Tests pass strings and numbers.
	return chromedp.Evaluate[T](fmt.Sprintf("(%s)(...%s)", function, encoded), chromedp.EvalAwaitPromise)
}

// Eval calls a JavaScript function, which may be async, and returns its result.
func Eval[T any](p *Page, function string, args ...any) T {
	p.t.Helper()
	return run(p, call[T](function, args))
}

// Until waits until a JavaScript function returns true.
func (p *Page) Until(what, function string, args ...any) {
	p.t.Helper()
	for deadline := time.Now().Add(testkit.Patience); ; time.Sleep(15 * time.Millisecond) {
		holds, err := try(p, call[bool](function, args))
		if holds {
			return
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting until %s (error: %v); the page says:\n%s", what, err, Eval[string](p, `() => document.body.innerText`))
		}
	}
}

// See waits for an element that has a phrase, which may be empty, in its text or label.
func (p *Page) See(selector, phrase string) {
	p.t.Helper()
	p.Until(fmt.Sprintf("%s shows %q", selector, phrase), `(...args) => !!`+find+`(...args)`, selector, phrase)
}

// Gone waits until See would find nothing.
func (p *Page) Gone(selector, phrase string) {
	p.t.Helper()
	p.Until(fmt.Sprintf("no %s shows %q", selector, phrase), `(...args) => !`+find+`(...args)`, selector, phrase)
}

// Click clicks an element once it is enabled, holds still and has nothing over it.
// It dismisses a message that is in the way.
func (p *Page) Click(selector, phrase string) {
	p.t.Helper()
	p.Until(fmt.Sprintf("%s with %q can be clicked", selector, phrase), `async (...args) => {
		const element = `+find+`(...args);
		if (!element || element.ariaDisabled === "true") return false;
		element.scrollIntoView({block: "nearest"});
		const middle = () => element.getClientRects()[0] && (box => [box.x + box.width / 2, box.y + box.height / 2])(element.getClientRects()[0]);
		const before = String(middle());
		await new Promise(requestAnimationFrame);
		window.testPoint = middle();
		if (!testPoint || String(testPoint) !== before) return false;
		const hit = document.elementFromPoint(...testPoint);
		if (!element.contains(hit)) hit?.closest("toast-list .notice")?.querySelector("button").click();
		return element.contains(hit);
	}`, selector, phrase)
	point := Eval[[]float64](p, `() => testPoint`)
	run(p, chromedp.MouseClickXY(point[0], point[1]))
}

// Type replaces the text of a field.
func (p *Page) Type(selector, text string) {
	p.t.Helper()
	p.Click(selector, "")
	Eval[bool](p, `() => (document.activeElement.select(), true)`)
	p.Press(kb.Backspace + text)
}

// Choose picks an option of a menu by its value. Headless Chromium cannot open one.
func (p *Page) Choose(selector, value string) {
	p.t.Helper()
	p.Until(fmt.Sprintf("%s offers %q", selector, value), `(selector, value) => {
		const menu = document.querySelector(selector);
		menu.value = value;
		return menu.value === value && menu.dispatchEvent(new Event("change"));
	}`, selector, value)
}

// Press types keys into whatever has the focus. Package kb names the special ones.
func (p *Page) Press(keys string) {
	p.t.Helper()
	run(p, chromedp.KeyEvent(keys))
}

// ExpectTexts waits until the elements that a selector matches have exactly these texts.
func (p *Page) ExpectTexts(selector string, texts ...string) {
	p.t.Helper()
	p.Until(fmt.Sprintf("%s shows exactly %q", selector, texts), `(selector, texts) =>
		JSON.stringify([...document.querySelectorAll(selector)].map(element => element.textContent)) === JSON.stringify(texts)`,
		selector, append([]string{}, texts...))
}
