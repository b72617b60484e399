// What the page knows of the node. Only the event stream changes it.
import { SpeedHistory } from "../lib/history.js";
import { setLanguage } from "../text/text.js";

/** @import { Game, Operation, Outcome, Peer, Settings, Status, Transfer, Upload } from "./types.js" */

/** @template Row */
class Table {
  /** @type {Map<string, Row>} */
  #rows = new Map();
  /** A new array after each change, so that a view can tell whether there was one. @type {Row[]} */
  all = [];

  /** @param {(row: Row) => string} keyOf */
  constructor(keyOf) {
    this.keyOf = keyOf;
  }

  /** @param {string} key */
  get(key) {
    return this.#rows.get(key);
  }

  /** @param {{changed?: Row[] | null, removed?: string[] | null}} delta */
  apply({ changed, removed }) {
    for (const key of removed ?? []) this.#rows.delete(key);
    for (const row of changed ?? []) this.#rows.set(this.keyOf(row), row);
    this.all = [...this.#rows.values()];
  }

  /** @param {Row[] | null} rows */
  replace(rows) {
    this.#rows.clear();
    this.apply({ changed: rows });
  }
}

const tables = {
  games: new Table((/** @type {Game} */ row) => row.id),
  operations: new Table((/** @type {Operation} */ row) => row.id),
  outcomes: new Table((/** @type {Outcome} */ row) => row.ticket),
  peers: new Table((/** @type {Peer} */ row) => row.peer_id),
  trusted: new Table((/** @type {Peer} */ row) => row.peer_id),
  transfers: new Table((/** @type {Transfer} */ row) => row.id),
  uploads: new Table((/** @type {Upload} */ row) => `${row.id}/${row.peer_id}`),
};

export const store = {
  ...tables,
  link: /** @type {"connecting" | "live" | "lost" | "locked" | "quit"} */ ("connecting"),
  /** Counts snapshots. Until the first, there is no status and there are no settings. */
  epoch: 0,
  status: /** @type {Status} */ ({}),
  settings: /** @type {Settings} */ ({}),
  received: new SpeedHistory(),
  sent: new SpeedHistory(),
};

/**
 * @param {string} name
 * @param {any} data
 */
export function applyEvent(name, data) {
  if (name === "snapshot") {
    for (const [key, table] of Object.entries(tables)) table.replace(data[key]);
    Object.assign(store, { link: "live", epoch: store.epoch + 1, status: data.status });
    applyEvent("settings", data.settings);
  } else if (name === "settings") {
    store.settings = data;
    setLanguage(data.values.language);
  } else if (name === "status") {
    store.status = data;
  } else if (Object.hasOwn(tables, name)) {
    tables[/** @type {keyof typeof tables} */ (name)].apply(data);
  }
}

export function recordSpeeds() {
  const total = (/** @type {{speed: number}[]} */ rows) =>
    store.link === "live" ? rows.reduce((sum, row) => sum + row.speed, 0) : 0;
  store.received.record(total(store.transfers.all.filter((row) => row.state === "running")));
  store.sent.record(total(store.uploads.all));
}

/**
 * A game that is being added has an operation before it has an entry.
 * @param {string} id
 */
export function gameOrStandIn(id) {
  return store.games.get(id) ?? { id, title: id, cover_hash: "" };
}

/** The operations at work, and then those that wait, in their order. */
export function queue() {
  const waits = (/** @type {Operation} */ operation) => Number(operation.phase === "queued");
  return store.operations.all.toSorted((a, b) => waits(a) - waits(b) || a.order - b.order);
}

/** @param {Operation} operation */
export function transferOf(operation) {
  const transfer = store.transfers.get(operation.id);
  return transfer?.ticket === operation.ticket ? transfer : undefined;
}

/**
 * Newest first.
 * @param {Outcome[]} outcomes
 */
export function byRecency(outcomes) {
  return outcomes.toSorted((a, b) => Date.parse(b.ended) - Date.parse(a.ended));
}

/** @param {string} id */
export function lastOutcome(id) {
  return byRecency(store.outcomes.all.filter((outcome) => outcome.id === id))[0];
}
