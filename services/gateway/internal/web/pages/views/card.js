import { h } from "../lib/dom.js";
import { size, version } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { badges, gameCover, gameLink, versionAtHand } from "../parts/game-state.js";
import { mainButton } from "../parts/main-button.js";
import { localized, t } from "../text/text.js";

/**
 * @param {import("../node/types.js").Game} game
 * @param {number} index its place in the whole list, of which only a part is drawn
 * @param {number} count
 */
export function card(game, index, count) {
  const about = [localized(game.genre), game.players > 1 && t("game.players", { count: game.players })];
  const held = versionAtHand(game);
  const sources = t("game.sources", { count: game.peer_count });
  return h(
    "li.card",
    { key: game.id, "data-id": game.id, "aria-posinset": index + 1, "aria-setsize": count },
    gameCover(game),
    h(
      "div.card-body",
      null,
      h("h2.clipped", null, h("a", { href: gameLink(game), title: game.title }, game.title)),
      h("p.small.muted.clipped", null, about.filter(Boolean).join(" · ") || game.publisher),
      h(
        "p.card-facts.row.small.muted",
        null,
        h("span.clipped", null, [game.size > 0 && size(game.size), held && version(held)].filter(Boolean).join(" · ")),
        h("span.row", { role: "img", "aria-label": sources, title: sources }, icon("peers"), game.peer_count),
      ),
      mainButton(game),
    ),
    badges(game),
  );
}
