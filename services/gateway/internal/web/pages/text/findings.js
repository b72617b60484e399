// Doctor's findings arrive in English. The other languages word them by their code.
import { de } from "./findings-de.js";
import { fr } from "./findings-fr.js";
import { isolated, language } from "./text.js";

/** A title and a remedy, by code, or by code and severity where that changes the sense. @typedef {Partial<Record<string, string[]>>} Wordings */

/** @type {Partial<Record<string, Wordings>>} */
const wordings = { de, fr };

/** @param {import("../node/types.js").Finding} finding */
export function translateFinding({ code, severity, subject = "" }) {
  const known = wordings[language()];
  const texts = known?.[`${code}.${severity}`] ?? known?.[code] ?? [];
  const [title, remedy] = texts.map((text) => text.replace("{subject}", () => isolated(subject)));
  return { title, remedy };
}
