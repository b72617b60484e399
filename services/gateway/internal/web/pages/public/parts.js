import { h } from "../lib/dom.js";
import { size } from "../lib/format.js";
import { cover } from "../parts/cover.js";
import { advice, notice } from "../parts/messages.js";
import { t } from "../text/text.js";
import { room } from "./room.js";

export function lostNotice() {
  if (room.link !== "lost") return null;
  return h(
    "div.lost",
    { key: "lost", role: "alert" },
    notice({ tone: "problem", title: t("wall.lost"), body: advice(t("wall.lost.text")) }),
  );
}

/** @param {import("./room.js").RoomGame[]} games */
export function posters(games) {
  if (games.length === 0) return h("p.muted", null, t(room.link === "connecting" ? "loading" : "wall.empty"));
  return h("ul.posters", null, games.map(poster));
}

/** @param {import("./room.js").RoomGame} game */
function poster(game) {
  const address = `/public/v1/covers/${encodeURIComponent(game.id)}?v=${encodeURIComponent(game.cover_hash)}`;
  return h(
    "li",
    { key: game.id },
    cover(game, game.cover_hash ? address : null),
    h("h3.clipped", null, game.title),
    h("p.small.muted.clipped", null, `${size(game.size)} · ${t("game.sources", { count: game.sources })}`),
  );
}
