import { h } from "../lib/dom.js";
import { Lookup } from "../lib/lookup.js";
import { onSubmit, View } from "../lib/view.js";
import { call } from "../node/api.js";
import { store } from "../node/store.js";
import { brand, button, choice } from "../parts/controls.js";
import { coverArt } from "../parts/cover-art.js";
import { advice, notice } from "../parts/messages.js";
import { errorMessage } from "../parts/reports.js";
import { language, languageNames, setLanguage, t } from "../text/text.js";
import { fixedHint, SettingsForm } from "./setting-fields.js";

/** @import { Place } from "../node/types.js" */

const mostSuggestions = 2;
const fan = ["join", "the", "lan", "party", "now"].map((seed, index) =>
  h("span", { "--place": index - 2 }, coverArt(seed)),
);

class WelcomePage extends View {
  #form = new SettingsForm();
  /** @type {Lookup<Place[]>} */
  #places = new Lookup();

  render() {
    const form = this.#form;
    const languages = Object.entries(languageNames).map(([code, name]) => {
      const choose = () => {
        setLanguage(code);
        form.set("language", code);
      };
      return choice(name, language() === code, choose, { lang: code });
    });
    return h(
      "main",
      null,
      h(
        "header.stack.tight",
        null,
        brand(),
        h("div.fan", { "aria-hidden": true }, fan),
        h("h1", null, t("welcome")),
        h("p.muted", null, t("welcome.text")),
      ),
      h(
        "form.panel.stack",
        { onsubmit: onSubmit(() => this.#finish()) },
        !fixedHint("language") && h("div.choices", { role: "group", "aria-label": t("setting.language") }, languages),
        form.text("name", { required: true, maxlength: 64, autofocus: true }),
        form.gamesFolder(),
        !fixedHint("games") && this.#suggestions(),
        !!form.error && h("div", { role: "alert" }, notice(errorMessage(t("failed.settings"), form.error))),
        h("button.button.go", null, t("welcome.start")),
      ),
    );
  }

  #suggestions() {
    const places = this.#places.ask([store.epoch], () => call("GET", "/places")).value ?? [];
    return places
      .filter((place) => place.kind === "eti")
      .slice(0, mostSuggestions)
      .map(({ path, games = 0 }) => {
        const isChosen = this.#form.value("games") === path;
        const use = button(
          t(isChosen ? "welcome.eti.chosen" : "welcome.eti.use"),
          isChosen ? null : () => this.#form.set("games", path),
          { class: "get" },
        );
        const body = [h("code.small", null, path), advice(t("welcome.eti.text")), h("div.row", null, use)];
        return notice({ tone: isChosen ? "good" : "info", title: t("welcome.eti", { count: games }), body });
      });
  }

  #finish() {
    // Games are started in this language, and saving it ends the first start even if nothing else was changed.
    this.#form.set("language", language());
    this.#form.set("name", this.#form.value("name"));
    return this.#form.save();
  }
}
customElements.define("welcome-page", WelcomePage);
