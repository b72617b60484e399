// Keeps the store in step with the node, through restarts of either.
import { follow } from "../lib/events.js";
import { redraw } from "../lib/view.js";
import { acceptInvitation, ApiError, isInvited, send } from "./api.js";
import { applyEvent, recordSpeeds, store } from "./store.js";

/**
 * Hears of what ends or fails while the page is open.
 * @typedef {object} Listener
 * @property {(outcome: import("./types.js").Outcome) => void} onOutcome
 * @property {(game: import("./types.js").Game) => void} onFailedStart
 */

/** @type {(() => void) | undefined} */
let stop;
/** @type {Listener} */
let listener;

/** @param {Listener} news */
export function startLink(news) {
  listener = news;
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

/** The outcomes and failed starts that are no news. An installer that restarts may list them again. @type {Set<string>} */
const told = new Set();

/**
 * @param {string} name
 * @param {unknown} data
 */
function onEvent(name, data) {
  const isFirst = store.epoch === 0;
  applyEvent(name, data);
  recordSpeeds();
  const isNews = (/** @type {string} */ key) => !told.has(key) && told.add(key) && !isFirst;
  for (const outcome of store.outcomes.all) {
    if (isNews(outcome.ticket)) listener.onOutcome(outcome);
  }
  for (const game of store.games.all) {
    if (game.failed_start && isNews(game.id + game.failed_start.at)) listener.onFailedStart(game);
  }
  redraw();
}
