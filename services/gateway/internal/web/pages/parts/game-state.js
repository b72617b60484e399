// How a game's state is put to the player, the same on its card and on its page.
import { h } from "../lib/dom.js";
import { coverAddress } from "../node/covers.js";
import { lastOutcome, transferOf } from "../node/store.js";
import { t, tryT } from "../text/text.js";
import { cover } from "./cover.js";
import { advice, badge, notice } from "./messages.js";
import { hasFailed } from "./reports.js";

/** @import { Game, Operation } from "../node/types.js" */

/**
 * @param {{id: string, title: string, cover_hash: string}} game
 * @param {Parameters<typeof cover>[2]} [kind]
 */
export function gameCover(game, kind) {
  return cover(game, coverAddress(game), kind);
}

/** @param {{id: string}} game */
export function gameLink(game) {
  return `#/games/${encodeURIComponent(game.id)}`;
}

/**
 * The version that the main button would start or install.
 * @param {Game} game
 */
export function versionAtHand(game) {
  if (game.installed) return game.installed_version || game.version;
  return game.downloaded ? game.version : game.latest_version;
}

/** @param {Game} game */
export function badges(game) {
  return h(
    "div.badges.row.wrap",
    null,
    !game.operation && hasFailed(lastOutcome(game.id)) && badge("problem", t("badge.failed")),
    game.server_running && badge("good", t("badge.server")),
    game.availability === "local_only" && badge("warning", t("badge.local_only")),
    game.downloaded && !game.installed && !game.operation && badge("info", t("badge.downloaded")),
    game.problem && badge("warning", t("badge.problem")),
    game.signed && badge("good", t("badge.signed")),
    (game.warnings ?? []).map((warning) => badge("warning", tryT(`offer.${warning}`) ?? warning)),
  );
}

/** @param {Game} game */
export function offerWarnings(game) {
  return (game.warnings ?? []).map((warning) =>
    notice({
      tone: "warning",
      title: tryT(`offer.${warning}`) ?? warning,
      body: advice(tryT(`offer.${warning}.text`)),
    }),
  );
}

/**
 * Names what an operation is doing, and says what it waits for if it does.
 * @param {Operation} operation
 * @returns {{label: string, advice?: string, reason?: string}}
 */
export function stage(operation) {
  const transfer = transferOf(operation);
  const reason = operation.waiting || transfer?.reason;
  if (transfer?.state === "waiting") return { label: t("stage.waiting"), advice: t("stage.no_source"), reason };
  if (operation.phase === "queued") return { label: t("phase.queued"), advice: t("stage.queued"), reason };
  if (transfer?.state === "checking") return { label: t("stage.checking"), advice: t("stage.checking.text") };
  if (reason) return { label: t("stage.waiting"), advice: t("stage.held"), reason };
  return { label: tryT(`phase.${operation.phase}`) ?? operation.phase };
}
