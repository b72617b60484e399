import { h } from "../lib/dom.js";
import { size, version } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { Lookup } from "../lib/lookup.js";
import { View } from "../lib/view.js";
import { call, gamePath } from "../node/api.js";
import { lastOutcome, store } from "../node/store.js";
import { avatar } from "../parts/cables.js";
import { facts, panel } from "../parts/controls.js";
import { badges, gameCover, offerWarnings, stage } from "../parts/game-state.js";
import { mainButton } from "../parts/main-button.js";
import { advice, detail, emptyState, notice } from "../parts/messages.js";
import { errorMessage, failedStartMessage, hasFailed, outcomeMessage } from "../parts/reports.js";
import { operationDetails } from "../parts/transfer.js";
import { localized, t } from "../text/text.js";
import { gameMenu } from "./game-menu.js";

/** @import { Game, GameDetails, Holder } from "../node/types.js" */

/** A holder can change its name or finish hashing with no event for the game. */
const freshMs = 10_000;

class GamePage extends View {
  gameID = "";
  /** @type {Lookup<GameDetails>} */
  #details = new Lookup();

  render() {
    const game = store.games.get(this.gameID);
    const back = h("a.button.plain", { href: "#/games" }, icon("up"), t("nav.games"));
    if (!game)
      return [
        back,
        h("h1.spoken", null, this.gameID),
        emptyState("search", t("game.unknown"), t("error.unknown_game")),
      ];

    if (store.link === "live") {
      const question = [store.epoch, Math.floor(performance.now() / freshMs), { ...game, progress: null }];
      this.#details.ask(question, () => call("GET", gamePath(game)));
    }
    const { value: details, error } = this.#details;
    const operation = store.operations.get(game.id);
    const description = details ? localized(details.description) || t("game.no_description") : t("loading");
    return [
      back,
      hero(game),
      operation
        ? h(
            "section.panel.stack",
            { key: "operation", "aria-label": stage(operation).label },
            operationDetails(operation),
          )
        : notices(game),
      h(
        "div.columns",
        { key: "columns" },
        h(
          "div.stack",
          null,
          panel(
            t("game.about"),
            figures(game),
            error ? notice(errorMessage(t("failed.details"), error)) : h("p.description", null, description),
          ),
          details && panel(t("game.holders"), holders(game, details.holders ?? [])),
        ),
        gameMenu(game, details?.dir ?? ""),
      ),
    ];
  }
}
customElements.define("game-page", GamePage);

/** @param {Game} game */
function hero(game) {
  const about = [
    localized(game.genre),
    game.players > 0 && t("game.players", { count: game.players }),
    game.publisher,
    game.year,
  ];
  return h(
    "div.hero",
    { key: "hero" },
    gameCover(game, "ambient"),
    gameCover(game, "front"),
    h(
      "div.stack",
      null,
      badges(game),
      h("h1", null, game.title),
      h("p", null, about.filter(Boolean).join(" · ")),
      mainButton(game),
    ),
  );
}

/** @param {Game} game */
function notices(game) {
  const outcome = lastOutcome(game.id);
  const failedStart = failedStartMessage(game);
  return [
    failedStart && notice(failedStart),
    outcome && (hasFailed(outcome) || outcome.notes) && notice(outcomeMessage(outcome)),
    game.availability === "local_only" &&
      notice({ tone: "info", title: t("badge.local_only"), body: advice(t("game.local_only")) }),
    game.problem &&
      notice({ tone: "warning", title: t("badge.problem"), body: [advice(t("game.problem")), detail(game.problem)] }),
    offerWarnings(game),
  ];
}

/** @param {Game} game */
function figures(game) {
  return facts([
    game.size > 0 && [t("game.size"), size(game.size)],
    game.installed && [t("game.installed_version"), version(game.installed_version)],
    game.downloaded && [t("game.version"), version(game.version)],
    game.peer_count > 0 && [t("game.latest_version"), version(game.latest_version)],
    [t("game.source_count"), game.peer_count],
  ]);
}

/**
 * @param {Game} game
 * @param {Holder[]} list
 */
function holders(game, list) {
  if (list.length === 0)
    return h("p.muted", null, t(game.availability === "ready" ? "game.holders.you" : "game.holders.none"));
  const [best] = list;
  const remark = (/** @type {Holder} */ holder) => {
    if (!holder.manifest_hash) return t("game.holder.hashing");
    return (
      holder.version === best?.version &&
      best.manifest_hash &&
      holder.manifest_hash !== best.manifest_hash &&
      t("game.holder.differs")
    );
  };
  const items = list.map((holder) =>
    h(
      "li.row",
      { key: holder.peer_id },
      avatar(holder.name),
      h(
        "div",
        null,
        h("p.clipped", null, h("strong", null, holder.name)),
        h("p.small.muted", null, [version(holder.version), remark(holder)].filter(Boolean).join(" · ")),
      ),
    ),
  );
  return h("ul.tiles.holders", null, items);
}
