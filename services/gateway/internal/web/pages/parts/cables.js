import { h } from "../lib/dom.js";
import { seeded } from "../lib/random.js";

/** Patch-cable colours. */
const cables = ["#5ccfff", "#ffc24b", "#b79bff", "#c4f545", "#ff7fb0", "#4fe0c0", "#ff9152", "#e6ecf7"];

export const incoming = "var(--flow)";
export const outgoing = "var(--link-light)";

/**
 * Gives each name its own colour, or the next free one. Adding names changes none of the earlier ones.
 * @param {string[]} names
 */
export function cablesFor(names) {
  /** @type {Set<string | undefined>} */
  const taken = new Set();
  return names.map((name) => {
    if (taken.size === cables.length) taken.clear();
    const own = Math.floor(seeded(name)() * cables.length);
    const colour = [...cables.slice(own), ...cables].find((candidate) => !taken.has(candidate));
    taken.add(colour);
    return colour;
  });
}

/** @param {string} name */
export function avatar(name) {
  const [colour] = cablesFor([name]);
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
