// A cover needs the token, which an img element cannot send, so it is fetched and shown as a blob.
import { redraw } from "../lib/view.js";
import { gamePath, send } from "./api.js";

const mostAtOnce = 4;
const retryMs = 15_000;

/** Blob addresses by cover hash; null for one that failed. @type {Map<string, string | null>} */
const loaded = new Map();
/** @type {Set<string>} */
const loading = new Set();

/**
 * Gives the address of a game's cover, null if it has none, or undefined while it loads. There is no
 * queue: each arrival redraws, and the covers that are still in sight ask again.
 * @param {{id: string, cover_hash: string}} game
 */
export function coverAddress(game) {
  const hash = game.cover_hash;
  if (!hash) return null;
  if (!loaded.has(hash) && !loading.has(hash) && loading.size < mostAtOnce) load(game);
  return loaded.get(hash);
}

/** @param {{id: string, cover_hash: string}} game */
async function load(game) {
  const hash = game.cover_hash;
  loading.add(hash);
  try {
    const response = await send(`${gamePath(game)}/cover?v=${encodeURIComponent(hash)}`);
    loaded.set(hash, URL.createObjectURL(await response.blob()));
  } catch {
    loaded.set(hash, null);
    setTimeout(() => loaded.delete(hash), retryMs);
  }
  loading.delete(hash);
  redraw();
}
