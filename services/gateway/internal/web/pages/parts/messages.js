import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";

/** @import { Child, Children } from "../lib/dom.js" */
/** @typedef {"info" | "good" | "warning" | "problem"} Tone */
/** @typedef {{tone: Tone, title: string, body?: Child}} Message */

/**
 * @param {Tone | ""} tone
 * @param {string} label
 * @param {string} [title] explains it
 */
export function badge(tone, label, title) {
  return h("span.badge", { class: tone, title }, h("span.clipped", null, label));
}

/**
 * @param {Message} message
 * @param {Child} [corner] a control at its end
 */
export function notice({ tone, title, body }, corner) {
  return h(
    "div.notice",
    { class: tone },
    icon(tone === "good" ? "check" : tone),
    h("div.stack.tight.grow", null, h("strong", null, title), body),
    corner,
  );
}

/** @param {Child} text */
export function advice(text) {
  return text && h("p", null, text);
}

/**
 * The node's own words, which are English in every language.
 * @param {string | undefined} text
 */
export function detail(text) {
  return text && h("p.small.muted", { lang: "en" }, text);
}

/**
 * Stands in for content that is not there, and says what to do.
 * @param {import("../lib/icons.js").IconName} name
 * @param {string} title
 * @param {string} text
 * @param {Children} actions
 */
export function emptyState(name, title, text, ...actions) {
  return h(
    "div.empty",
    null,
    icon(name),
    h("h2", null, title),
    h("p.muted", null, text),
    actions.length > 0 && h("div.row.wrap", null, actions),
  );
}
