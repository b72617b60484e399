import { de } from "./de.js";
import { en } from "./en.js";
import { fr } from "./fr.js";

/** @typedef {keyof typeof en} Key */

/** Each language by its own name. */
export const languageNames = { en: "English", de: "Deutsch", fr: "Français" };

/** @type {Record<string, Record<Key, string>>} */
const dictionaries = { en, de, fr };
let current = "en";
let plurals = new Intl.PluralRules(current);
setLanguage("");

export function language() {
  return current;
}

/** @param {string} chosen a language, or empty for the browser's */
export function setLanguage(chosen) {
  const wishes = [chosen, ...navigator.languages.map((tag) => tag.slice(0, 2))];
  current = wishes.find((wish) => Object.hasOwn(dictionaries, wish)) ?? "en";
  plurals = new Intl.PluralRules(current);
  document.documentElement.lang = current;
}

/**
 * Translates, and fills in each {name}. A text with a "|" has a singular and a plural, chosen by `count`.
 * @param {Key} key
 * @param {Record<string, string | number>} [values]
 */
export function t(key, values = {}) {
  const [one = "", many] = (dictionaries[current] ?? en)[key].split("|");
  const text = many && plurals.select(Number(values.count)) !== "one" ? many : one;
  return text.replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}

/**
 * Translates a key that is made from a code of the node's, which may be newer than this page.
 * @param {string} key
 * @param {Record<string, string | number>} [values]
 */
export function tryT(key, values) {
  return Object.hasOwn(en, key) ? t(/** @type {Key} */ (key), values) : undefined;
}

/**
 * Picks the player's language from a catalog text, or else any that it has.
 * @param {import("../node/types.js").Localized | undefined} texts
 */
export function localized(texts) {
  return texts?.[current] || texts?.en || texts?.de || texts?.fr || "";
}

/**
 * Keeps a stranger's right-to-left text from reordering the sentence around it.
 * @param {string} text
 */
export function isolated(text) {
  return `\u2068${text}\u2069`;
}
