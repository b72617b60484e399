const tokenKey = "lanspread.token";

/** A request that the node refused, or that did not reach it. */
export class ApiError extends Error {
  /**
   * @param {string} code
   * @param {string} detail
   */
  constructor(code, detail) {
    super(detail);
    this.code = code;
  }
}

/** The token lives here too, for a browser that is set to store nothing. */
let heldToken = "";

function token() {
  try {
    return localStorage.getItem(tokenKey) ?? heldToken;
  } catch {
    return heldToken;
  }
}

/** @param {string} value */
function keepToken(value) {
  heldToken = value;
  try {
    localStorage.setItem(tokenKey, value);
  } catch {
    // This tab still works until it is closed.
  }
}

/** Reports whether the page's address brings a token, or a code to trade for one. */
export function isInvited() {
  return /^#(code|token)=/.test(location.hash);
}

/** Takes the token or the code out of the address, so that no bookmark or screenshot shows it. */
export async function acceptInvitation() {
  const invitation = new URLSearchParams(location.hash.slice(1));
  history.replaceState(null, "", location.pathname);
  const given = invitation.get("token");
  try {
    if (given) await send("/settings", {}, given);
    keepToken(given ?? (await (await send("/session", { method: "POST" }, invitation.get("code") ?? "")).json()).token);
  } catch {
    // A spent code, or a link with a wrong token, must not replace the stored token.
  }
}

/**
 * Returns a successful response, and throws an ApiError for anything else.
 * @param {string} path
 * @param {RequestInit} [init]
 */
export async function send(path, init, bearer = token()) {
  if (!/^[!-~]+$/.test(bearer)) throw new ApiError("unauthorized", "");
  const headers = { ...init?.headers, Authorization: `Bearer ${bearer}` };
  const response = await fetch(`/api/v1${path}`, { ...init, headers }).catch(() => {
    throw new ApiError("unreachable", "");
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(problem.code ?? "failed", problem.detail ?? response.statusText);
}

/**
 * @param {"GET" | "POST" | "PUT" | "PATCH"} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function call(method, path, body) {
  const content = body && { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await send(path, { method, ...content });
  return response.status === 204 ? undefined : response.json();
}

/** @param {{id: string}} game */
export function gamePath(game) {
  return `/games/${encodeURIComponent(game.id)}`;
}

/**
 * @param {string} path
 * @returns {Promise<import("./types.js").Folder>}
 */
export function readFolder(path) {
  return call("GET", `/folders?${new URLSearchParams({ path })}`);
}
