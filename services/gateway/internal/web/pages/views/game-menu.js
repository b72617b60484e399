import { h } from "../lib/dom.js";
import { lastOutcome } from "../node/store.js";
import { obtain, openFolder, play, remove, repair, sign, submit, uninstall } from "../parts/actions.js";
import { button, panel } from "../parts/controls.js";
import { t } from "../text/text.js";

/**
 * Everything that can be done with a game now, besides what its main button does.
 * @param {import("../node/types.js").Game} game
 * @param {string} dir its folder, or empty if it has none
 */
export function gameMenu(game, dir) {
  const { downloaded, installed } = game;
  // The folder is known a moment later than the rest, and the items must not shift under the pointer then.
  const isHere = downloaded || installed || dir !== "";
  const isIdle = game.operation === "";
  const canChange = isIdle && !game.running && !game.server_running;
  /**
   * @param {import("../text/text.js").Key} key
   * @param {import("../lib/icons.js").IconName} icon
   * @param {boolean} enabled
   * @param {() => unknown} action
   */
  const item = (key, icon, enabled, action) => button(t(key), enabled ? action : null, { key, icon, class: "plain" });
  // An installed game keeps its package, but what a broken-off update left can go.
  const hasLeftovers = !downloaded && lastOutcome(game.id)?.error !== undefined;
  const items = [
    installed && game.update_available && item("play.old", "play", isIdle && !game.running, () => play(game)),
    installed && game.has_server && item("server", "server", isIdle && !game.server_running, () => play(game, true)),
    game.peer_count > 0 &&
      (!downloaded || (!installed && game.update_available)) &&
      item("download", "download", isIdle, () => obtain(game, "download")),
    isHere && item("open", "folder", true, () => openFolder(game)),
    downloaded && item("verify", "check", isIdle, () => submit(game, "verify")),
    downloaded && item("repair", "repair", canChange, () => repair(game)),
    game.availability === "ready" && item("sign", "shield", isIdle, () => sign(game)),
    installed && item("uninstall", "trash", canChange, () => uninstall(game)),
    (installed ? hasLeftovers : isHere) && item("remove", "trash", canChange, () => remove(game)),
  ].filter(Boolean);
  return items.length > 0 && panel(t("game.menu"), h("div.menu", null, items), dir && h("code.small.muted", null, dir));
}
