import { patch } from "./dom.js";

/** @type {Set<View>} */
const shown = new Set();
let scheduled = false;

/** Has every view drawn again before the next frame, however often it is asked. */
export function redraw() {
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    for (const view of shown) view.draw();
  });
}

/** A custom element whose content is a function of the page's state and of its own fields. */
export class View extends HTMLElement {
  connectedCallback() {
    shown.add(this);
    this.draw();
  }

  disconnectedCallback() {
    shown.delete(this);
  }

  draw() {
    patch(this, this.render());
  }

  /** @returns {import("./dom.js").Child} */
  render() {
    return null;
  }
}

/**
 * Makes an input handler that hands on the field's text and redraws.
 * @param {(value: string) => void} keep
 */
export function onValue(keep) {
  return (/** @type {Event} */ event) => {
    keep(/** @type {HTMLInputElement} */ (event.target).value);
    redraw();
  };
}

/**
 * Makes a submit handler that keeps the browser from leaving the page.
 * @param {() => unknown} submit
 */
export function onSubmit(submit) {
  return (/** @type {Event} */ event) => {
    event.preventDefault();
    submit();
  };
}
