import { redraw } from "./view.js";

/**
 * An answer that a view needs from the node. The last one stays on show while the next is on its way.
 * @template T
 */
export class Lookup {
  /** @type {T | undefined} */
  value;
  /** @type {unknown} */
  error;
  /** @type {string | undefined} */
  #question;

  /**
   * Loads the answer, unless the question is the same as the last time.
   * @param {unknown[]} question everything that the answer depends on
   * @param {() => Promise<T>} load
   */
  ask(question, load) {
    const asked = JSON.stringify(question);
    if (asked !== this.#question) {
      this.#question = asked;
      const settle = (/** @type {T | undefined} */ value, /** @type {unknown} */ error) => {
        if (asked !== this.#question) return;
        Object.assign(this, { value, error });
        redraw();
      };
      load().then(
        (value) => settle(value, undefined),
        (error) => settle(undefined, error),
      );
    }
    return this;
  }
}
