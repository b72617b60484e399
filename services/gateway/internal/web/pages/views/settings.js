import { h } from "../lib/dom.js";
import { onSubmit, onValue, View } from "../lib/view.js";
import { store } from "../node/store.js";
import { button, panel } from "../parts/controls.js";
import { advice, detail, notice } from "../parts/messages.js";
import { errorMessage } from "../parts/reports.js";
import { toast } from "../parts/toasts.js";
import { languageNames, setLanguage, t } from "../text/text.js";
import { fixedHint, SettingsForm } from "./setting-fields.js";

/** Unsaved changes outlast a look at another page. */
const form = new SettingsForm();

class SettingsPage extends View {
  render() {
    const { problem } = store.settings;
    const limit = { type: "number", min: 0, step: "any", required: true };
    return h(
      "form.page.narrow",
      { onsubmit: onSubmit(save) },
      h("h1", null, t("nav.settings")),
      problem &&
        notice({
          tone: "problem",
          title: t("settings.problem"),
          body: [advice(t("settings.problem.text")), detail(problem)],
        }),
      panel(
        t("settings.player"),
        pairs(
          form.text("name", { required: true, maxlength: 64 }),
          form.menu("language", [["", t("setting.language.browser")], ...Object.entries(languageNames)]),
        ),
        form.toggle("no_browser"),
      ),
      panel(
        t("settings.games"),
        form.gamesFolder(),
        pairs(
          form.text("installer.parallel", { type: "number", min: 1, max: 16, required: true }),
          store.status.os !== "windows" && form.text("installer.runner"),
        ),
        form.text("catalog.file"),
        form.toggle("catalog.from_peers"),
      ),
      panel(
        t("settings.speed"),
        pairs(
          form.text("transfer.download_mbit", limit),
          form.text("transfer.upload_mbit", limit),
          form.text("transfer.playing_upload_mbit", limit),
        ),
        form.toggle("transfer.relay"),
      ),
      panel(
        t("settings.network"),
        party(),
        addresses(),
        pairs(
          form.text("listen"),
          form.menu("lane", [
            ["auto", t("setting.lane.auto")],
            ["quic", t("setting.lane.quic")],
          ]),
        ),
        form.toggle("no_mdns"),
      ),
      panel(t("settings.public"), pairs(form.text("public.listen"), form.text("public.clients")), publicLinks()),
      saveBar(),
    );
  }
}
customElements.define("settings-page", SettingsPage);

/** @param {import("../lib/dom.js").Children} fields */
function pairs(...fields) {
  return h("div.tiles.fields", null, fields);
}

/** The node never tells the passphrase, so an empty field cannot mean "remove it". */
function party() {
  const isSet = store.settings.has_party && form.draft.party !== "";
  const oninput = onValue((text) => (text ? form.set("party", text) : delete form.draft.party));
  return [
    form.text("party", { oninput, placeholder: t(isSet ? "setting.party.set" : "setting.party.none") }),
    isSet &&
      !fixedHint("party") &&
      h(
        "div",
        { key: "leave" },
        button(t("setting.party.remove"), () => form.set("party", "")),
      ),
  ];
}

/** The node takes a list as text with commas too. */
function addresses() {
  return form.text("peers", { ".value": [form.value("peers")].flat().join(", ") });
}

function publicLinks() {
  const address = store.status.public_url;
  const link = (/** @type {string} */ label, /** @type {string} */ path) =>
    h("a.link", { href: new URL(path, address).href, target: "_blank", rel: "noreferrer" }, label);
  return (
    address && h("p.row.wrap.legend", null, link(`${t("settings.public")}: ${address}`, "/"), link(t("wall"), "/wall"))
  );
}

function saveBar() {
  const isChanged = Object.keys(form.draft).length > 0;
  const discard = () => form.discard();
  return h(
    "div.save-bar.stack.tight",
    { key: "save" },
    !!form.error && h("div", { key: "error", role: "alert" }, notice(errorMessage(t("failed.settings"), form.error))),
    h(
      "div.row.wrap",
      null,
      h("button.button.go", null, t("settings.save")),
      isChanged && button(t("settings.discard"), discard),
      h("span.small.muted", null, t(isChanged ? "settings.unsaved" : "settings.live")),
    ),
  );
}

async function save() {
  if (!(await form.save())) {
    requestAnimationFrame(() => document.querySelector("[aria-invalid]")?.scrollIntoView({ block: "center" }));
    return;
  }
  setLanguage(String(form.value("language")));
  toast({ tone: "good", title: t("done.settings") });
}
