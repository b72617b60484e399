import { h } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { store } from "../node/store.js";
import { t } from "../text/text.js";
import { cancel, obtain, pending, play } from "./actions.js";
import { button, iconButton, meter } from "./controls.js";
import { stage } from "./game-state.js";

/** @import { Game, Operation } from "../node/types.js" */

/**
 * The one button that follows a game's state. It stays the same element throughout, Cancel included,
 * so the keyboard's focus stays on it from Install to Play.
 * @param {Game} game
 */
export function mainButton(game) {
  const operation = store.operations.get(game.id);
  return h("div.main-button.row", null, operation ? [progressLine(operation), cancelButton(game)] : idleButton(game));
}

/** @param {Operation} operation */
export function progressLine(operation) {
  const { label } = stage(operation);
  const { progress } = operation;
  return h(
    "div.stack.tight",
    null,
    h("div.row", null, h("span.grow.clipped", null, label), progress.total > 0 && h("strong", null, percent(progress))),
    meter(label, operation.phase === "queued" ? { done: 0, total: 1 } : progress),
  );
}

/** @param {{id: string, title: string}} game */
export function cancelButton(game) {
  return iconButton("close", `${t("cancel")}: ${game.title}`, pending.has(game.id) ? null : () => cancel(game));
}

/** @param {Game} game */
function idleButton(game) {
  /** @type {typeof button} */
  const offer = (label, action, props) =>
    button(label, pending.has(game.id) ? null : action, { "aria-label": `${label}: ${game.title}`, ...props });

  if (game.running) return offer(t("running"), null, { icon: "screen" });
  if (game.installed && game.update_available) {
    return offer(t("update"), () => obtain(game, "update"), { class: "fresh", icon: "update" });
  }
  if (game.installed) return offer(t("play"), () => play(game), { class: "go", icon: "play" });
  if (game.downloaded || game.peer_count > 0) {
    return offer(t("install"), () => obtain(game, "install"), { class: "get", icon: "download" });
  }
  return offer(t("no_source"), null);
}
