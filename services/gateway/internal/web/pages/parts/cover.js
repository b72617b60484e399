import { h } from "../lib/dom.js";
import { redraw } from "../lib/view.js";
import { coverArt } from "./cover-art.js";

const mostKept = 400;

/** Painted scenes by game ID. patch() skips a description that it has seen. */
const painted = new Map();
/** Addresses of covers that are no picture after all. */
const broken = new Set();

/** @param {string} id */
function art(id) {
  if (painted.size > mostKept) painted.clear();
  if (!painted.has(id)) painted.set(id, coverArt(id));
  return painted.get(id);
}

/**
 * A game's cover, or a generated one. The title always stands beside it, so it is only decoration.
 * @param {{id: string, title: string}} game
 * @param {string | null | undefined} address null without a cover, undefined while it loads
 * @param {"thumb" | "front" | "ambient"} [kind]
 */
export function cover(game, address, kind) {
  const frame = { class: kind, "aria-hidden": true };
  if (address === undefined) return h("div.cover", frame);
  if (address && !broken.has(address)) {
    const onerror = () => {
      broken.add(address);
      redraw();
    };
    return h("div.cover", frame, h("img", { alt: "", src: address, onerror }));
  }
  const isLong = game.title.length > 26 || /\S{13}/.test(game.title);
  return h(
    "div.cover",
    frame,
    art(game.id),
    h("div.cover-title", { class: isLong && "long" }, h("span", null, game.title)),
  );
}
