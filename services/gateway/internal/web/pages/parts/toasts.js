import { h } from "../lib/dom.js";
import { redraw, View } from "../lib/view.js";
import { t } from "../text/text.js";
import { iconButton } from "./controls.js";
import { notice } from "./messages.js";

const mostShown = 3;
const briefMs = 5000;

/** @type {{key: number, topic: string, message: import("./messages.js").Message}[]} */
let toasts = [];
let count = 0;

/**
 * Shows a message in the corner.
 * @param {import("./messages.js").Message} message
 * @param {{topic?: string, stays?: boolean}} [options] it replaces an earlier one on its topic; a problem always stays
 */
export function toast(message, { topic = message.title, stays = false } = {}) {
  const key = ++count;
  toasts = [...toasts.filter((shown) => shown.topic !== topic), { key, topic, message }].slice(-mostShown);
  if (!stays && message.tone !== "problem") setTimeout(() => dismiss(key), briefMs);
  redraw();
}

/** @param {number} key */
function dismiss(key) {
  toasts = toasts.filter((shown) => shown.key !== key);
  redraw();
}

class ToastList extends View {
  render() {
    return toasts.map(({ key, message }) => {
      const close = iconButton("close", t("dismiss"), () => dismiss(key), { repeats: true });
      return h("div", { key }, notice(message, close));
    });
  }
}
customElements.define("toast-list", ToastList);
