import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { onSubmit, onValue, redraw, View } from "../lib/view.js";
import { store } from "../node/store.js";
import { button, choice, select } from "../parts/controls.js";
import { emptyState } from "../parts/messages.js";
import { language, t } from "../text/text.js";
import { applyFilter, filter, noFilter, orders, shelves } from "./filter.js";
import { GameGrid } from "./grid.js";
import { route } from "./route.js";

/** @typedef {ReturnType<typeof applyFilter>} Result */

const playerCounts = [2, 4, 8, 16, 32, 64];

/** Where the player left the library, and for which game. */
const left = { scroll: 0, id: "" };

/** @param {Partial<typeof filter>} changes */
function choose(changes) {
  Object.assign(filter, changes);
  redraw();
}

class LibraryPage extends View {
  /** @type {{games: unknown, choices: string, result: Result} | undefined} */
  #last;
  #leaving = new AbortController();

  connectedCallback() {
    super.connectedCallback();
    const { signal } = this.#leaving;
    addEventListener("scroll", () => (left.scroll = scrollY), { signal, passive: true });
    addEventListener("keydown", (event) => this.#focusSearch(event), { signal });
    queueMicrotask(() => {
      scrollTo(0, left.scroll);
      this.#grid()?.draw();
      this.#grid()?.focusCard(this.#result().shown.findIndex((game) => game.id === left.id));
    });
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    this.#leaving.abort();
    left.id = route().id;
  }

  #grid() {
    return [...this.children].find((child) => child instanceof GameGrid);
  }

  /** @param {KeyboardEvent} event */
  #focusSearch(event) {
    const search = this.querySelector("input");
    const isShortcut = event.key === "/" || (event.key === "f" && (event.ctrlKey || event.metaKey));
    if (!isShortcut || !search || event.target === search || document.querySelector("dialog")) return;
    event.preventDefault();
    search.focus();
    search.select();
  }

  #result() {
    const [games, choices] = [store.games.all, JSON.stringify([filter, language()])];
    if (this.#last?.games !== games || this.#last.choices !== choices) {
      this.#last = { games, choices, result: applyFilter(games) };
    }
    return this.#last.result;
  }

  render() {
    const result = this.#result();
    const search = h("input", {
      type: "search",
      placeholder: t("library.search"),
      "aria-label": t("library.search"),
      ".value": filter.search,
      oninput: onValue((text) => (filter.search = text)),
    });
    return [
      h(
        "div.library-head.row.wrap",
        null,
        h("h1", null, t("nav.games")),
        h(
          "form.search",
          { role: "search", onsubmit: onSubmit(() => this.#grid()?.focusCard(0)) },
          icon("search"),
          search,
        ),
        h("a.button", { href: "#/add" }, icon("add"), t("nav.add")),
      ),
      store.games.all.length > 0 && filters(result),
      h("p.spoken", { role: "status" }, t("games", { count: result.shown.length })),
      result.shown.length > 0 ? h("game-grid", { ".games": result.shown }) : nothingShown(result),
    ];
  }
}
customElements.define("library-page", LibraryPage);

/** @param {Result} result */
function filters({ counts, genres, knowsPlayers, atHand }) {
  const names = /** @type {(keyof typeof shelves)[]} */ (Object.keys(shelves));
  const offered = names.filter(
    (shelf) => shelf !== "catalog" || filter.shelf === shelf || store.games.all.length > atHand,
  );
  const menu = (/** @type {"genre" | "players" | "order"} */ key, /** @type {string[][]} */ options) =>
    select(
      { key, name: key, "aria-label": t(`library.${key}`), onchange: onValue((value) => choose({ [key]: value })) },
      filter[key],
      options,
    );
  const byOrder = /** @type {(keyof typeof orders)[]} */ (Object.keys(orders));
  return h(
    "div.filters.row.wrap",
    { key: "filters" },
    h(
      "div.choices",
      { role: "group", "aria-label": t("library.shelves") },
      offered.map((shelf) =>
        choice([t(`shelf.${shelf}`), " ", h("small", null, counts.get(shelf))], filter.shelf === shelf, () =>
          choose({ shelf }),
        ),
      ),
    ),
    h(
      "div.row",
      null,
      menu("genre", [["", t("library.genre.any")], ...genres]),
      knowsPlayers &&
        menu("players", [
          ["", t("library.players.any")],
          ...playerCounts.map((count) => [String(count), t("library.players.least", { count })]),
        ]),
      menu(
        "order",
        byOrder.map((order) => [order, t(`order.${order}`)]),
      ),
    ),
  );
}

/** @param {Result} result */
function nothingShown({ counts, atHand }) {
  const showAll = button(t("empty.clear"), () => choose(noFilter));
  if (filter.search || filter.genre || filter.players) {
    const inCatalog = filter.shelf === "all" && counts.get("catalog");
    if (!inCatalog) return emptyState("search", t("empty.search"), t("empty.search.text"), showAll);
    const showCatalog = button(t("shelf.catalog"), () => choose({ shelf: "catalog" }));
    return emptyState(
      "search",
      t("empty.search"),
      t("empty.search.catalog", { count: inCatalog }),
      showCatalog,
      showAll,
    );
  }
  const { shelf } = filter;
  if (atHand > 0 && shelf !== "all" && shelf !== "catalog")
    return emptyState("library", t(`empty.${shelf}`), t(`empty.${shelf}.text`), showAll);
  if (store.status.indexing) return emptyState("search", t("banner.scanning"), t("empty.scanning.text"));
  const reason = store.peers.all.length === 0 ? "alone" : store.trusted.all.length > 0 ? "unsigned" : "bare";
  return emptyState(
    "peers",
    t(`empty.${reason}`),
    t(`empty.${reason}.text`),
    h("a.button", { href: "#/peers" }, t(reason === "alone" ? "peers.add" : "nav.peers")),
    h("a.button", { href: "#/settings" }, t("empty.folder")),
  );
}
