import { language, t } from "../text/text.js";

/** @type {Map<string, Intl.NumberFormat>} */
const numberFormats = new Map();

/**
 * @param {number} value
 * @param {Intl.NumberFormatOptions} options
 */
function number(value, options) {
  const key = language() + JSON.stringify(options);
  const format = numberFormats.get(key) ?? new Intl.NumberFormat(language(), options);
  numberFormats.set(key, format);
  return format.format(value);
}

/**
 * Counts in thousands, as the command line does.
 * @param {number} bytes
 */
export function size(bytes) {
  const prefixes = ["", "k", "M", "G", "T"];
  let step = 0;
  for (; bytes >= 999.5 && step < prefixes.length - 1; step++) bytes /= 1000;
  const digits = step > 0 && bytes < 100 ? 1 : 0;
  return `${number(bytes, { maximumFractionDigits: digits })}\u00a0${prefixes[step]}${t("unit.byte")}`;
}

/** @param {number} bytesPerSecond */
export function speed(bytesPerSecond) {
  return `${size(bytesPerSecond)}/s`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.ceil(seconds)}\u00a0s`;
  if (minutes < 90) return `${minutes}\u00a0min`;
  return `${Math.floor(minutes / 60)}\u00a0h ${minutes % 60}\u00a0min`;
}

/**
 * Rounds down, so that 100 % means done.
 * @param {{done: number, total: number}} progress
 */
export function percent({ done, total }) {
  return number(Math.floor((done * 100) / total) / 100, { style: "percent" });
}

/**
 * A version is a date, YYYYMMDD.
 * @param {string | undefined} text
 */
export function version(text) {
  return text ? text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1\u2011$2\u2011$3") : t("version.unknown");
}

/** @param {string | number} moment */
export function clock(moment) {
  return new Date(moment).toLocaleTimeString(language(), { timeStyle: "short" });
}
