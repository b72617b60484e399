// What the public pages know of the party. It needs no token, and nothing here can change anything.
import { follow } from "../lib/events.js";
import { SpeedHistory } from "../lib/history.js";
import { redraw } from "../lib/view.js";

/**
 * @typedef {object} RoomGame
 * @property {string} id
 * @property {string} title
 * @property {import("../node/types.js").Localized} [genre]
 * @property {string} cover_hash
 * @property {number} size
 * @property {number} sources
 */
/** @typedef {{name: string, game_count: number, upload_speed: number, download_speed: number}} RoomPeer */
/** @typedef {{name: string, url: string, size: number, os: string, arch: string}} Client */

export const room = {
  link: /** @type {"connecting" | "live" | "lost"} */ ("connecting"),
  name: "",
  games: /** @type {RoomGame[]} */ ([]),
  peers: /** @type {RoomPeer[]} */ ([]),
  clients: /** @type {Client[]} */ ([]),
  throughput: new SpeedHistory(),
};

follow({
  open: (signal) => fetch("/public/v1/events", { signal }),
  onEvent(name, data) {
    if (name !== "wall") return;
    Object.assign(room, { link: "live", name: data.name, games: data.games, peers: data.peers, clients: data.clients });
    room.throughput.record(data.throughput);
    redraw();
  },
  onBreak() {
    room.link = "lost";
    room.throughput.record(0);
    redraw();
  },
});
