// Which games the library shows, and in what order.
import { language, localized } from "../text/text.js";

/** @import { Game } from "../node/types.js" */

/** @satisfies {Record<string, (game: Game) => boolean>} */
export const shelves = {
  all: (game) => game.downloaded || game.installed || game.peer_count > 0 || game.operation !== "",
  installed: (game) => game.installed,
  lan: (game) => game.peer_count > 0,
  updates: (game) => game.update_available,
  catalog: () => true,
};

/** Games that an order finds equal go by title. @satisfies {Record<string, (a: Game, b: Game) => number>} */
export const orders = {
  title: () => 0,
  sources: (a, b) => b.peer_count - a.peer_count,
  size: (a, b) => a.size - b.size,
  newest: (a, b) => Number(b.latest_version) - Number(a.latest_version),
};

/** @typedef {keyof typeof shelves} Shelf */

export const noFilter = { search: "", shelf: /** @type {Shelf} */ ("all"), genre: "", players: "" };

/** The player's choices, which last while the page is open. */
export const filter = { ...noFilter, order: /** @type {keyof typeof orders} */ ("title") };

/**
 * Drops case, accents and punctuation, so that "counterstrike" finds "Counter-Strike".
 * @param {string} text
 */
function fold(text) {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** @type {WeakMap<Game, string>} */
const folded = new WeakMap();

/** @param {Game} game */
function searchable(game) {
  const text =
    folded.get(game) ??
    [game.title, game.id, game.publisher, ...Object.values(game.genre ?? {})].map((part) => fold(part ?? "")).join(" ");
  folded.set(game, text);
  return text;
}

/**
 * Names a genre the same way in every language.
 * @param {Game} game
 */
function genreKey({ genre }) {
  return genre?.en || genre?.de || genre?.fr || "";
}

/** @param {Game[]} games */
export function applyFilter(games) {
  const { compare } = new Intl.Collator(language(), { numeric: true });
  const words = filter.search.split(/\s+/).map(fold).filter(Boolean);
  const matching = games.filter(
    (game) =>
      (!filter.genre || genreKey(game) === filter.genre) &&
      game.players >= Number(filter.players) &&
      words.every((word) => searchable(game).includes(word)),
  );
  const order = /** @type {(a: Game, b: Game) => number} */ (orders[filter.order]);
  const genres = new Map(
    games
      .filter((game) => shelves[filter.shelf](game) || genreKey(game) === filter.genre)
      .map((game) => [genreKey(game), localized(game.genre)]),
  );
  genres.delete("");
  return {
    shown: matching
      .filter(shelves[filter.shelf])
      .sort((a, b) => order(a, b) || compare(a.title, b.title) || compare(a.id, b.id)),
    counts: new Map(Object.entries(shelves).map(([name, holds]) => [name, matching.filter(holds).length])),
    genres: [...genres].sort((a, b) => compare(a[1], b[1])),
    knowsPlayers: games.some((game) => game.players > 0),
    atHand: games.filter(shelves.all).length,
  };
}
