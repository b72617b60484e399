import { Lookup } from "../lib/lookup.js";
import { call } from "./api.js";
import { store } from "./store.js";

const freshMs = 30_000;

/** @type {Lookup<import("./types.js").Finding[]>} */
const lookup = new Lookup();
let round = 0;

/** Doctor's report. No event carries it, so it is asked for again whenever it is likely to differ. */
export function findings() {
  if (store.link !== "live") return lookup;
  const { status, settings, peers } = store;
  const period = Math.floor(performance.now() / freshMs);
  const question = [round, period, store.epoch, status.healthy, status.indexing, settings, peers.all.length > 0];
  return lookup.ask(question, () => call("GET", "/doctor"));
}

export function checkAgain() {
  round++;
  lookup.value = lookup.error = undefined;
}
