import { h } from "../lib/dom.js";
import { speed } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { View } from "../lib/view.js";
import { avatar, incoming } from "../parts/cables.js";
import { brand } from "../parts/controls.js";
import { speedPlot } from "../parts/speed-plot.js";
import { t } from "../text/text.js";
import { lostNotice, posters } from "./parts.js";
import { room } from "./room.js";

/** @import { RoomPeer } from "./room.js" */

// Nobody scrolls a wall, so it shows what fits and turns the games' pages by itself.
const gamesShown = 12;
const peersShown = 10;
const turnMs = 12_000;

/** This address would be of no use to a guest. */
const isOnServer = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);

class WallPage extends View {
  render() {
    const pages = Math.max(1, Math.ceil(room.games.length / gamesShown));
    const page = Math.floor(performance.now() / turnMs) % pages;
    const from = Math.max(0, Math.min(page * gamesShown, room.games.length - gamesShown));
    const busy = (/** @type {RoomPeer} */ peer) => Number(peer.upload_speed + peer.download_speed > 0);
    const peers = room.peers.toSorted((a, b) => busy(b) - busy(a) || a.name.localeCompare(b.name));
    return h(
      "main",
      null,
      h(
        "header.row.wrap",
        null,
        brand(),
        h("h1.grow.clipped", null, room.name),
        !isOnServer && h("p.join", null, t("wall.join"), " ", h("strong", null, location.origin)),
      ),
      lostNotice(),
      h(
        "section.flow.panel",
        null,
        h("div", null, h("h2.muted", null, t("wall.throughput")), h("p.throughput", null, speed(room.throughput.now))),
        speedPlot([{ history: room.throughput, colour: incoming }]),
      ),
      h(
        "section.shelf.panel.stack",
        null,
        heading(t("wall.games"), room.games.length, pages > 1 && `${page + 1} / ${pages}`),
        posters(room.games.slice(from, from + gamesShown)),
      ),
      h(
        "section.crowd.panel.stack",
        null,
        heading(
          t("wall.peers"),
          peers.length,
          peers.length > peersShown && t("wall.more", { count: peers.length - peersShown }),
        ),
        h("ul.lines", null, peers.slice(0, peersShown).map(peerRow)),
      ),
    );
  }
}
customElements.define("wall-page", WallPage);

/**
 * @param {string} title
 * @param {number} count
 * @param {string | false} aside
 */
function heading(title, count, aside) {
  return h(
    "div.row",
    null,
    h("h2.lead", null, title, " ", h("span.count", null, count)),
    aside && h("span.muted", null, aside),
  );
}

/** @param {RoomPeer} peer */
function peerRow(peer) {
  const rate = (/** @type {"download" | "upload"} */ way, /** @type {number} */ now) =>
    now > 0 &&
    h("span.row.whole", { class: way }, icon(way), h("span.spoken", null, t(`transfers.${way}`)), speed(now));
  return h(
    "li.row",
    null,
    avatar(peer.name),
    h(
      "div.grow",
      null,
      h("p.clipped", null, h("strong", null, peer.name)),
      h("p.small.muted", null, t("games", { count: peer.game_count })),
    ),
    h("div", null, rate("download", peer.download_speed), rate("upload", peer.upload_speed)),
  );
}
