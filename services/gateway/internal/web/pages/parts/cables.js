import { h } from "../lib/dom.js";
import { seeded } from "../lib/random.js";

/** Patch-cable colours. Neighbours in the list also differ for the colour-blind. */
const cables = ["#5ccfff", "#ffc24b", "#b79bff", "#c4f545", "#ff7fb0", "#4fe0c0", "#ff9152", "#e6ecf7"];

export const incoming = "var(--flow)";
export const outgoing = "var(--link-light)";

/** @param {number} position */
export function cable(position) {
  return cables[position % cables.length];
}

/**
 * @param {string} name
 * @param {string} id
 */
export function avatar(name, id) {
  const colour = cable(Math.floor(seeded(id)() * cables.length));
  const initial = name.match(/[\p{L}\p{N}]/u)?.[0] ?? "?";
  return h("span.avatar", { "--cable": colour, "aria-hidden": true }, initial.toUpperCase());
}

/**
 * @param {string | undefined} colour
 * @param {import("../lib/dom.js").Children} label
 */
export function legendItem(colour, ...label) {
  return h("li.row", null, h("span.swatch", { "--cable": colour }), label);
}
