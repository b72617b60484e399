// What a player can ask of the node, with the questions that come first. Results arrive as events.
import { h } from "../lib/dom.js";
import { redraw } from "../lib/view.js";
import { ApiError, call, gamePath } from "../node/api.js";
import { endLink } from "../node/link.js";
import { store } from "../node/store.js";
import { isolated, t } from "../text/text.js";
import { button, checkbox } from "./controls.js";
import { answers, ask, confirm } from "./dialog.js";
import { offerWarnings } from "./game-state.js";
import { advice, detail } from "./messages.js";
import { errorMessage } from "./reports.js";
import { toast } from "./toasts.js";

/** @import { Action, Game, Peer } from "../node/types.js" */

/** The topics, such as game IDs, of requests that are on their way. @type {Set<string>} */
export const pending = new Set();

/**
 * Makes a request unless one on its topic is on its way, and tells the player if it fails.
 * @param {string} topic
 * @param {string} failure
 * @param {() => Promise<unknown>} request
 */
export async function attempt(topic, failure, request) {
  if (pending.has(topic)) return;
  pending.add(topic);
  redraw();
  await request().catch((error) => toast(errorMessage(failure, error), { topic }));
  pending.delete(topic);
  redraw();
}

/** @param {{title: string}} game */
const named = (game) => ({ title: isolated(game.title) });

/**
 * @param {Game} game
 * @param {Action} action
 * @param {object} [options]
 */
export function submit(game, action, options) {
  const request = () => call("POST", "/operations", { id: game.id, action, ...options });
  return attempt(game.id, t(`failed.${action}`, named(game)), request);
}

/**
 * @param {Game} game
 * @param {"install" | "download" | "update"} action
 */
export async function obtain(game, action) {
  const warnings = action === "install" && game.downloaded ? [] : offerWarnings(game);
  if (warnings.length === 0 || (await confirm(t("ask.offer", named(game)), warnings, t("ask.offer.agree"), "fresh"))) {
    await submit(game, action);
  }
}

/** @param {{id: string, title: string}} game */
export function cancel(game) {
  return attempt(game.id, t("failed.cancel", named(game)), () => call("POST", `${gamePath(game)}/cancel`));
}

/** @param {Game} game */
export async function uninstall(game) {
  let purge = false;
  const body = [
    advice(t("ask.uninstall.text")),
    !game.downloaded && advice(t("ask.uninstall.last")),
    checkbox(t("ask.uninstall.purge"), {}, (checked) => (purge = checked)),
  ];
  if (await confirm(t("ask.uninstall", named(game)), body, t("uninstall"))) await submit(game, "uninstall", { purge });
}

/** @param {Game} game */
export async function remove(game) {
  const body = [advice(t("ask.remove.text")), game.peer_count === 0 && advice(t("ask.remove.last"))];
  if (await confirm(t("ask.remove", named(game)), body, t("remove"))) await submit(game, "remove");
}

/** @param {Game} game */
export async function repair(game) {
  if (await confirm(t("ask.repair", named(game)), advice(t("ask.repair.text")), t("repair"), "go")) {
    await submit(game, "repair");
  }
}

/**
 * @param {Game} game
 * @param {boolean} [server]
 */
export function play(game, server = false) {
  const start = (/** @type {boolean | undefined} */ elevate) =>
    call("POST", `${gamePath(game)}/play`, { server, elevate });
  return attempt(game.id, t("failed.play", named(game)), async () => {
    const started = await start(undefined).catch(async (error) => {
      if (!(error instanceof ApiError) || error.code !== "needs_elevation") throw error;
      const elevate = await askElevation(game, error.message);
      return elevate === undefined ? undefined : start(elevate);
    });
    // News of a late failure can overtake the answer, and must stay on screen.
    const failed = store.games.get(game.id)?.failed_start;
    if (!started || (failed && failed.at !== game.failed_start?.at)) return;
    const body = started.notes?.map(detail);
    toast(
      { tone: body ? "warning" : "good", title: t("done.play", named(game)), body },
      { topic: game.id, stays: !!body },
    );
  });
}

/**
 * @param {Game} game
 * @param {string} reason
 * @returns {Promise<boolean | undefined>}
 */
function askElevation(game, reason) {
  return ask(t("ask.elevate", named(game)), (answer) => [
    advice(t("ask.elevate.text")),
    detail(reason),
    answers(
      answer,
      button(t("ask.elevate.without"), () => answer(false)),
      button(t("ask.elevate.with"), () => answer(true), { class: "fresh", icon: "shield" }),
    ),
  ]);
}

/** @param {Game} game */
export function openFolder(game) {
  return attempt(game.id, t("failed.open"), () => call("POST", `${gamePath(game)}/open`));
}

/** @param {Game} game */
export async function sign(game) {
  if (!(await confirm(t("ask.sign", named(game)), advice(t("ask.sign.text")), t("sign"), "go"))) return;
  await attempt(game.id, t("failed.sign", named(game)), async () => {
    await call("POST", `${gamePath(game)}/sign`);
    toast({ tone: "good", title: t("done.sign", named(game)) }, { topic: game.id });
  });
}

/** @param {Peer} peer */
export async function toggleTrust(peer) {
  const name = isolated(peer.label || peer.name);
  const fingerprint = h("code.fingerprint", null, peer.fingerprint);
  const agreed = peer.trusted
    ? await confirm(t("ask.distrust", { name }), advice(t("ask.distrust.text")), t("peers.distrust"))
    : await confirm(
        t("ask.trust", { name }),
        [advice(t("ask.trust.compare")), fingerprint, advice(t("ask.trust.text"))],
        t("ask.trust.agree"),
        "go",
      );
  const request = () => call("PUT", `/peers/${encodeURIComponent(peer.peer_id)}/trust`, { trusted: !peer.trusted });
  if (agreed) await attempt(peer.peer_id, t("failed.trust"), request);
}

export function rescan() {
  return attempt("/rescan", t("failed.rescan"), async () => {
    await call("POST", "/rescan", {});
    toast({ tone: "good", title: t("done.rescan") }, { topic: "/rescan" });
  });
}

export async function quit() {
  const isBusy = store.operations.all.length + store.uploads.all.length > 0;
  if (!(await confirm(t("ask.quit"), [advice(t("ask.quit.text")), isBusy && advice(t("ask.quit.busy"))], t("quit"))))
    return;
  await attempt("/quit", t("failed.quit"), async () => {
    await call("POST", "/quit");
    endLink("quit");
  });
}
