// Keeps the store in step with the node, through restarts of either.
import { follow } from "../lib/events.js";
import { redraw } from "../lib/view.js";
import { acceptInvitation, ApiError, isInvited, send } from "./api.js";
import { applyEvent, recordSpeeds, store } from "./store.js";

/** @typedef {(outcome: import("./types.js").Outcome) => void} OutcomeListener */

/** @type {(() => void) | undefined} */
let stop;
/** @type {OutcomeListener} */
let tell = () => {};

/** @param {OutcomeListener} onOutcome hears of each operation that ends while the page is open */
export function startLink(onOutcome) {
  tell = onOutcome;
  // A browser allows six connections to one host, and each start of Lanspread opens another tab.
  // So a hidden tab lets go of its stream when another one is in use.
  const tabs = new BroadcastChannel("lanspread");
  tabs.onmessage = () => document.hidden && disconnect();
  const resume = () => {
    if (document.hidden || store.link === "quit") return;
    tabs.postMessage("in use");
    if (!stop) connect();
  };
  document.addEventListener("visibilitychange", resume);
  addEventListener("storage", resume);
  addEventListener("hashchange", () => isInvited() && connect());
  tabs.postMessage("in use");
  connect();
  setInterval(() => {
    recordSpeeds();
    redraw();
  }, 1000);
}

/** @param {"locked" | "quit"} reason */
export function endLink(reason) {
  disconnect();
  store.link = reason;
  redraw();
}

function disconnect() {
  stop?.();
  stop = undefined;
}

function connect() {
  disconnect();
  stop = follow({
    async open(signal) {
      if (isInvited()) await acceptInvitation();
      return send("/events", { signal });
    },
    onEvent,
    onBreak(cause) {
      if (cause instanceof ApiError && cause.code === "unauthorized") return endLink("locked");
      store.link = "lost";
      redraw();
    },
  });
}

/** Tickets whose outcome is no news. An installer that restarts may list them again. @type {Set<string>} */
const told = new Set();

/**
 * @param {string} name
 * @param {unknown} data
 */
function onEvent(name, data) {
  const isFirst = store.epoch === 0;
  applyEvent(name, data);
  recordSpeeds();
  for (const outcome of store.outcomes.all) {
    if (!isFirst && !told.has(outcome.ticket)) tell(outcome);
    told.add(outcome.ticket);
  }
  redraw();
}
