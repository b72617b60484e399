// The API's data, as far as the pages use it. pkg/client explains each field.

/** @typedef {Partial<Record<string, string>>} Localized */
/** @typedef {{done: number, total: number}} Progress */
/** @typedef {"install" | "download" | "update" | "uninstall" | "remove" | "verify" | "repair" | "add"} Action */
/**
 * @typedef {"queued" | "downloading" | "installing" | "updating" | "uninstalling" | "removing" | "verifying"
 *   | "repairing" | "packing"} Phase
 */

/**
 * @typedef {object} Game
 * @property {string} id
 * @property {string} title
 * @property {Localized} [genre]
 * @property {string} publisher
 * @property {number} year
 * @property {number} players
 * @property {string} cover_hash
 * @property {boolean} downloaded
 * @property {boolean} installed
 * @property {"ready" | "downloading" | "local_only" | "none"} availability
 * @property {string} version
 * @property {string} installed_version
 * @property {string} latest_version
 * @property {boolean} update_available
 * @property {number} size
 * @property {boolean} has_server
 * @property {string} [problem]
 * @property {number} peer_count
 * @property {boolean} signed
 * @property {("copies_disagree" | "lone_newer")[]} [warnings]
 * @property {Phase | ""} operation
 * @property {Progress} progress
 * @property {boolean} running
 * @property {boolean} server_running
 * @property {{at: string, error: Failure}} [failed_start]
 */

/** @typedef {{peer_id: string, name: string, version: string, manifest_hash: string}} Holder */
/** @typedef {{description?: Localized, dir: string, holders: Holder[] | null}} GameDetails */

/**
 * @typedef {object} Status
 * @property {string} peer_id
 * @property {string} name
 * @property {string} version
 * @property {string} os
 * @property {string} address
 * @property {string} fingerprint
 * @property {string} games_dir
 * @property {string} [public_url]
 * @property {boolean} first_start
 * @property {boolean} indexing
 * @property {"scanning" | "hashing" | ""} activity
 * @property {Progress} progress
 * @property {boolean} split
 * @property {boolean} healthy
 * @property {{name: string, up: boolean, problem?: string}[]} services
 */

/**
 * @typedef {object} Settings
 * @property {Record<string, unknown>} values
 * @property {Partial<Record<string, string>>} fixed
 * @property {boolean} has_party
 * @property {string} [problem]
 */

/**
 * @typedef {object} Peer
 * @property {string} peer_id
 * @property {string} name
 * @property {string} label
 * @property {string} address
 * @property {number} game_count
 * @property {string} fingerprint
 * @property {boolean} trusted
 */

/**
 * @typedef {object} Transfer
 * @property {string} ticket
 * @property {string} id
 * @property {"checking" | "running" | "waiting" | "done" | "failed"} state
 * @property {number} speed
 * @property {number} seconds_left
 * @property {string} [reason]
 * @property {{peer_id: string, name: string, bytes: number, speed: number}[]} [sources]
 * @property {number[]} [map]
 */

/**
 * @typedef {object} Folder
 * @property {string} path
 * @property {string} parent
 * @property {string} separator
 * @property {boolean} exists
 * @property {number} free
 * @property {number} total
 * @property {string[]} folders
 * @property {string[]} programs
 * @property {boolean} [truncated]
 */

/** @typedef {{code: string, message: string}} Failure */
/** @typedef {{ticket: string, id: string, phase: Phase, order: number, progress: Progress, waiting?: string}} Operation */
/** @typedef {{ticket: string, id: string, action: Action, ended: string, error?: Failure, notes?: string[]}} Outcome */
/** @typedef {{id: string, peer_id: string, name: string, bytes: number, speed: number}} Upload */
/** @typedef {{kind: "eti" | "games" | "home" | "drive", path: string, free: number, total: number, games?: number}} Place */
/** @typedef {{code: string, severity: "info" | "warning" | "problem", subject?: string, message: string, remedy?: string}} Finding */

export {};
