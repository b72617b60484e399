// Turns the node's errors, outcomes and findings into messages in the player's language.
import { ApiError } from "../node/api.js";
import { gameOrStandIn } from "../node/store.js";
import { translateFinding } from "../text/findings.js";
import { isolated, t, tryT } from "../text/text.js";
import { advice, detail } from "./messages.js";

/** @import { Message } from "./messages.js" */
/** @import { Failure, Finding, Game, Outcome } from "../node/types.js" */

/** @param {Failure} failure */
function explain({ code, message }) {
  return [advice(tryT(`error.${code}`) ?? t("error.failed")), detail(message)];
}

/**
 * @param {string} title what did not work
 * @param {unknown} error
 * @returns {Message}
 */
export function errorMessage(title, error) {
  const failure = error instanceof ApiError ? error : { code: "failed", message: String(error) };
  return { tone: "problem", title, body: explain(failure) };
}

/** @param {Outcome | undefined} outcome */
export function hasFailed(outcome) {
  return outcome?.error !== undefined && outcome.error.code !== "cancelled";
}

/**
 * @param {Outcome} outcome
 * @returns {Message}
 */
export function outcomeMessage({ id, action, error, notes = [] }) {
  const title = isolated(gameOrStandIn(id).title);
  const told = notes.map(detail);
  if (!error && action === "verify" && notes.length > 0)
    return { tone: "info", title: t("done.verify.notes", { title }), body: told };
  if (!error) return { tone: "good", title: t(`done.${action}`, { title }), body: told };
  if (error.code === "cancelled") return { tone: "info", title: t("done.cancelled", { title }), body: told };
  return { tone: "problem", title: t(`failed.${action}`, { title }), body: [explain(error), told] };
}

/**
 * @param {Game} game
 * @returns {Message | undefined}
 */
export function failedStartMessage({ title, failed_start: failed }) {
  return (
    failed && { tone: "problem", title: t("failed.play", { title: isolated(title) }), body: explain(failed.error) }
  );
}

/**
 * The node's own remedy can hold a command or a path, so a translation never replaces it.
 * @param {Finding} finding
 * @returns {Message}
 */
export function findingMessage(finding) {
  const { severity: tone, message, remedy } = finding;
  const translated = translateFinding(finding);
  if (!translated.title) return { tone, title: message, body: advice(remedy) };
  return {
    tone,
    title: translated.title,
    body: [detail(message), remedy && advice(translated.remedy), detail(remedy)],
  };
}
