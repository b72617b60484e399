import { h } from "../lib/dom.js";
import { redraw, View } from "../lib/view.js";
import { card } from "./card.js";

/** Rows drawn beyond the window, so that Tab and the wheel always have somewhere to go. */
const spareRows = 2;

addEventListener("scroll", redraw, { passive: true });
addEventListener("resize", redraw);

/** Draws only the cards near the window, so that the size of the library does not matter. */
export class GameGrid extends View {
  /** @type {import("../node/types.js").Game[]} */
  games = [];
  #columns = 1;
  /** From the top of one row to the top of the next; zero until there is a card to measure. */
  #pitch = 0;

  constructor() {
    super();
    this.addEventListener("keydown", (event) => this.#moveFocus(event));
  }

  draw() {
    if (!this.querySelector(".card")) super.draw();
    const first = this.querySelector(".card");
    if (!first?.parentElement) return;
    const style = getComputedStyle(first.parentElement);
    this.#columns = style.gridTemplateColumns.split(" ").length;
    this.#pitch = first.getBoundingClientRect().height + parseFloat(style.rowGap);
    super.draw();
  }

  render() {
    const [columns, pitch, count] = [this.#columns, this.#pitch, this.games.length];
    const rows = Math.ceil(count / columns);
    const rowAt = (/** @type {number} */ y) => (pitch ? Math.floor((y - this.getBoundingClientRect().top) / pitch) : 0);
    const from = Math.max(0, Math.min(rowAt(0) - spareRows, rows - 1));
    const to = Math.min(rows, Math.max(rowAt(innerHeight) + spareRows, from) + 1);
    return h(
      "ul.games",
      { "--above": `${from * pitch}px`, "--below": `${(rows - to) * pitch}px` },
      this.games.slice(from * columns, to * columns).map((game, offset) => card(game, from * columns + offset, count)),
    );
  }

  /** @param {number} index */
  focusCard(index) {
    if (!this.games[index]) return;
    const find = () => /** @type {HTMLElement | null} */ (this.querySelector(`[aria-posinset="${index + 1}"] a`));
    if (!find()) {
      scrollBy(0, this.getBoundingClientRect().top + Math.floor(index / this.#columns) * this.#pitch - innerHeight / 3);
      this.draw();
    }
    find()?.focus({ preventScroll: true });
    find()?.closest("li")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {KeyboardEvent} event */
  #moveFocus(event) {
    const item = /** @type {Element} */ (event.target).closest(".card");
    const index = Number(item?.getAttribute("aria-posinset")) - 1;
    const target = {
      ArrowLeft: index - 1,
      ArrowRight: index + 1,
      ArrowUp: index - this.#columns,
      ArrowDown: index + this.#columns,
      Home: 0,
      End: this.games.length - 1,
    }[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.focusCard(target);
  }
}
customElements.define("game-grid", GameGrid);
