import { h } from "../lib/dom.js";
import { onSubmit, onValue, redraw, View } from "../lib/view.js";
import { call, readFolder } from "../node/api.js";
import { store } from "../node/store.js";
import { field } from "../parts/controls.js";
import { pathField, pathIn, pick } from "../parts/folder-picker.js";
import { notice } from "../parts/messages.js";
import { errorMessage } from "../parts/reports.js";
import { isolated, t } from "../text/text.js";

/** Programs that lie beside a game and do not start it. */
const helperProgram = /unins|setup|install|config|crash|redist|update|server/i;

/** @param {string} title */
function idFrom(title) {
  const plain = title.normalize("NFKD").toLowerCase().replaceAll("ß", "ss").replace(/\p{M}/gu, "");
  return (plain.match(/[a-z0-9]+/g) ?? []).join("-").slice(0, 64);
}

class AddPage extends View {
  #dir = "";
  /** What the player typed wins over what the folder suggests. @type {{title?: string, id?: string, program?: string}} */
  #typed = {};
  #suggested = { title: "", program: "" };
  /** @type {unknown} */
  #error;

  #values() {
    const { title, program } = { ...this.#suggested, ...this.#typed };
    return { title, program, id: this.#typed.id ?? idFrom(title) };
  }

  render() {
    const values = this.#values();
    const known = store.games.get(values.id);
    /** @type {(key: "title" | "id", hint: string, props: object) => import("../lib/dom.js").Child} */
    const text = (key, hint, props) =>
      field({ id: key, label: t(`add.${key}`), hint }, (tied) =>
        h("input", {
          ...tied,
          ...props,
          required: true,
          ".value": values[key],
          oninput: onValue((value) => (this.#typed[key] = value)),
        }),
      );
    return h(
      "form.page.narrow",
      { onsubmit: onSubmit(() => this.#submit()) },
      h("h1", null, t("nav.add")),
      h("p.muted", null, t("add.text")),
      h(
        "div.panel.stack",
        null,
        pathField(
          { id: "dir", label: t("add.dir") },
          { required: true },
          { path: this.#dir, keep: (dir) => this.#useFolder(dir) },
        ),
        text("title", "", { maxlength: 200 }),
        pathField(
          { id: "program", label: t("add.program"), hint: t("add.program.hint") },
          { disabled: !this.#dir },
          {
            path: values.program,
            keep: (program) => (this.#typed.program = program),
            browse: () => this.#pickProgram(),
          },
        ),
        text("id", known ? t("add.id.taken", { title: isolated(known.title) }) : t("add.id.hint"), {
          pattern: "[a-z0-9_\\-]{1,64}",
        }),
        !!this.#error &&
          h(
            "div",
            { role: "alert" },
            notice(errorMessage(t("failed.add", { title: isolated(values.title) }), this.#error)),
          ),
        h("div.row", { key: "submit" }, h("button.button.go", null, t("add.submit"))),
      ),
    );
  }

  /** @param {string} dir */
  async #useFolder(dir) {
    this.#dir = dir;
    this.#suggested = { title: dir.split(/[\\/]/).findLast(Boolean) ?? "", program: "" };
    // A folder that cannot be read suggests nothing, and adding it says why.
    const folder = await readFolder(dir).catch(() => undefined);
    const likely = folder?.programs.filter((name) => !helperProgram.test(name)) ?? [];
    if (dir === this.#dir && likely.length === 1) this.#suggested.program = likely[0] ?? "";
    redraw();
  }

  async #pickProgram() {
    const root = await readFolder(this.#dir).catch(() => undefined);
    const picked = await pick(root?.path ?? this.#dir, "program");
    return root && picked?.slice(pathIn(root, "").length).replaceAll(root.separator, "/");
  }

  async #submit() {
    const { id, title, program } = this.#values();
    try {
      await call("POST", "/operations", { id, action: "add", folder: { dir: this.#dir, title, program } });
      location.hash = "#/transfers";
    } catch (error) {
      this.#error = error;
      redraw();
    }
  }
}
customElements.define("add-page", AddPage);
