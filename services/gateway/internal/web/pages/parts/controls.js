import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";

/** @import { Child, Children, Props } from "../lib/dom.js" */
/** @import { IconName } from "../lib/icons.js" */

/**
 * A button with no handler is shown as unavailable, but can keep the focus.
 * @param {string} label
 * @param {(() => unknown) | null} onclick
 * @param {Props & {icon?: IconName, repeats?: boolean}} [props]
 */
export function button(label, onclick, { icon: name, repeats = false, ...props } = {}) {
  // The second half of a double click would land on whatever the first has put in the button's place.
  const press = (/** @type {MouseEvent} */ event) => void ((repeats || event.detail < 2) && onclick?.());
  const attributes = { type: "button", onclick: onclick && press, "aria-disabled": !onclick || null };
  return h("button.button", { ...attributes, ...props }, name && icon(name), label && h("span", null, label));
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {(() => unknown) | null} onclick
 * @param {{repeats?: boolean}} [props]
 */
export function iconButton(name, label, onclick, props) {
  return button("", onclick, { icon: name, class: "square plain", "aria-label": label, title: label, ...props });
}

/**
 * One of a few choices, all in sight.
 * @param {Child} label
 * @param {boolean} chosen
 * @param {() => void} onclick
 * @param {Props} [props]
 */
export function choice(label, chosen, onclick, props) {
  return h("button.choice", { type: "button", "aria-pressed": chosen, onclick, ...props }, label);
}

/**
 * @param {Props} props
 * @param {string} value
 * @param {string[][]} options pairs of a value and its label
 */
export function select(props, value, options) {
  const items = options.map(([key, label]) => h("option", { key, value: key }, label));
  return h("select", { ...props, ".value": value }, items);
}

/**
 * A labelled control. It gets the props that tie it to its label, hint and error.
 * @param {{id: string, label: string, hint?: Child, error?: Child}} about
 * @param {(props: Props) => Child} control
 */
export function field({ id, label, hint, error }, control) {
  return h(
    "div.field.stack.tight",
    { key: id },
    h("label", { for: id }, label),
    control({ id, "aria-describedby": `${id}-hint`, "aria-invalid": error ? true : null }),
    h(
      "div.small",
      { id: `${id}-hint` },
      error && h("p.field-error", { key: "error", role: "alert" }, error),
      hint && h("p.muted", null, hint),
    ),
  );
}

/**
 * @param {string} label
 * @param {Props} props
 * @param {(checked: boolean) => void} keep
 */
export function checkbox(label, props, keep) {
  const onchange = (/** @type {Event} */ event) => keep(/** @type {HTMLInputElement} */ (event.target).checked);
  return h("label.row", null, h("input", { type: "checkbox", onchange, ...props }), h("span", null, label));
}

/**
 * @param {string} label
 * @param {import("../node/types.js").Progress} progress
 */
export function meter(label, { done, total }) {
  const share = total > 0 ? Math.min(done / total, 1) : null;
  return h("div.meter", {
    role: "progressbar",
    class: share === null && "unknown",
    "aria-label": label,
    "aria-valuenow": share && Math.floor(share * 100),
    "--done": share,
  });
}

/**
 * @param {string} title
 * @param {Children} content
 */
export function panel(title, ...content) {
  return h("section.panel.stack", { key: title }, h("h2", null, title), content);
}

/** @param {([string, Child] | false)[]} pairs */
export function facts(pairs) {
  const items = pairs.map((pair) => pair && h("div", null, h("dt", null, pair[0]), h("dd", null, pair[1])));
  return h("dl.facts", null, items);
}

/** A network socket with a play button in it. It is drawn here, not loaded, so that it shows when the node is gone. */
export function brand() {
  const socket =
    "M5.5 8.5a2 2 0 0 1 2-2h17a2 2 0 0 1 2 2V20a2 2 0 0 1-2 2H22v2.5a2 2 0 0 1-2 2h-8a2 2 0 0 1-2-2V22H7.5a2 2 0 0 1-2-2z";
  const logo = h("svg", { viewBox: "0 0 32 32", "aria-hidden": true }, h("path", { d: `${socket}M13 10v11l9-5.5z` }));
  return h("p.brand", null, logo, "Lanspread");
}
