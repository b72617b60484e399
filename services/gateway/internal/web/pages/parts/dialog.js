import { h } from "../lib/dom.js";
import { View } from "../lib/view.js";
import { t } from "../text/text.js";
import { button } from "./controls.js";

/** @import { Child, Children } from "../lib/dom.js" */

class DialogContent extends View {
  /** @type {() => Child} */
  content = () => null;

  render() {
    return this.content();
  }
}
customElements.define("dialog-content", DialogContent);

/**
 * Shows a modal dialog until it is answered. Escape answers undefined.
 * @template T
 * @param {string} title
 * @param {(answer: (value?: T) => void) => Child} content is drawn again with the page
 * @returns {Promise<T | undefined>}
 */
export function ask(title, content) {
  return new Promise((resolve) => {
    const dialog = document.createElement("dialog");
    const view = new DialogContent();
    const answer = (/** @type {T | undefined} */ value) => {
      resolve(value);
      dialog.close();
    };
    view.className = "stack";
    view.content = () => [h("h2", null, title), content(answer)];
    dialog.setAttribute("aria-label", title);
    dialog.onclose = () => {
      resolve(undefined);
      dialog.remove();
    };
    dialog.append(view);
    document.body.append(dialog);
    dialog.showModal();
  });
}

/**
 * A dialog's buttons. The harmless one has the focus.
 * @param {() => void} cancel
 * @param {Children} others
 */
export function answers(cancel, ...others) {
  return h("div.row.wrap.answers", { key: "answers" }, button(t("cancel"), cancel, { autofocus: true }), others);
}

/**
 * @param {string} title
 * @param {Child} body
 * @param {string} label of the button that agrees
 * @param {"danger" | "go" | "fresh"} [look]
 */
export async function confirm(title, body, label, look = "danger") {
  const agreed = await ask(title, (answer) => [
    body,
    answers(
      answer,
      button(label, () => answer(true), { class: look }),
    ),
  ]);
  return agreed === true;
}
