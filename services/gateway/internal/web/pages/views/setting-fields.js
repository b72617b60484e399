// The form that the first start and the settings share: a draft of changes, and a field for each kind of setting.
import { h } from "../lib/dom.js";
import { Lookup } from "../lib/lookup.js";
import { onValue, redraw } from "../lib/view.js";
import { call, readFolder } from "../node/api.js";
import { store } from "../node/store.js";
import { checkbox, field, select } from "../parts/controls.js";
import { pathField, spaceOf } from "../parts/folder-picker.js";
import { t, tryT } from "../text/text.js";

/** @import { Props } from "../lib/dom.js" */

/**
 * Says why a setting cannot be changed, if it cannot.
 * @param {string} key
 */
export function fixedHint(key) {
  const source = store.settings.fixed[key];
  return source && t("settings.fixed", { source });
}

export class SettingsForm {
  /** The values that the player changed, by key. @type {Record<string, unknown>} */
  draft = {};
  /** Why the last save failed. @type {unknown} */
  error;
  /** @type {Lookup<import("../node/types.js").Folder>} */
  #gamesFolder = new Lookup();

  /** @param {string} key */
  value(key) {
    return this.draft[key] ?? store.settings.values[key] ?? "";
  }

  /**
   * @param {string} key
   * @param {unknown} value
   */
  set(key, value) {
    if (!fixedHint(key)) this.draft[key] = value;
    redraw();
  }

  discard() {
    this.draft = {};
    this.error = undefined;
    redraw();
  }

  /** Reports whether the node took the draft. */
  async save() {
    try {
      store.settings = await call("PATCH", "/settings", this.draft);
      this.discard();
    } catch (error) {
      this.error = error;
    }
    redraw();
    return !this.error;
  }

  /**
   * @param {string} key
   * @param {string} [hint]
   */
  #about(key, hint = tryT(`setting.${key}.hint`)) {
    // The node starts its complaint with the setting's key.
    const isWrong = this.error instanceof Error && this.error.message.startsWith(`${key}: `);
    return {
      id: key,
      error: isWrong && t("settings.wrong"),
      label: tryT(`setting.${key}`) ?? key,
      hint: [hint, fixedHint(key)].filter(Boolean).join(" "),
    };
  }

  /**
   * @param {string} key
   * @param {Props} [props]
   */
  text(key, props) {
    const oninput = onValue((text) => this.set(key, text));
    const own = {
      ".value": String(this.value(key)),
      oninput,
      disabled: !!fixedHint(key),
      spellcheck: "false",
      autocomplete: "off",
    };
    return field(this.#about(key), (tied) => h("input", { ...tied, ...own, ...props }));
  }

  /**
   * @param {string} key
   * @param {string[][]} options
   */
  menu(key, options) {
    const own = { onchange: onValue((value) => this.set(key, value)), disabled: !!fixedHint(key) };
    return field(this.#about(key), (tied) => select({ ...tied, ...own }, String(this.value(key)), options));
  }

  /** @param {string} key */
  toggle(key) {
    const { label, hint } = this.#about(key);
    const props = { id: key, ".checked": this.value(key) === true, disabled: !!fixedHint(key) };
    return h(
      "div",
      null,
      checkbox(label, props, (checked) => this.set(key, checked)),
      hint && h("p.small.muted.toggle-hint", null, hint),
    );
  }

  gamesFolder() {
    const path = String(this.value("games"));
    const { value: folder, error } = path
      ? this.#gamesFolder.ask([path, store.epoch], () => readFolder(path))
      : this.#gamesFolder;
    const about = this.#about("games", folder && spaceOf(folder));
    about.error ||= !!error && t("folder.unusable");
    return pathField(
      about,
      { required: true, disabled: !!fixedHint("games") },
      { path, keep: (chosen) => this.set("games", chosen) },
    );
  }
}
