import { h } from "../lib/dom.js";
import { size } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { redraw, View } from "../lib/view.js";
import { brand, button, choice } from "../parts/controls.js";
import { advice, notice } from "../parts/messages.js";
import { language, languageNames, setLanguage, t } from "../text/text.js";
import { lostNotice, posters } from "./parts.js";
import { room } from "./room.js";

/** @import { Client } from "./room.js" */

const postersAtOnce = 60;

/** @type {Partial<Record<string, string>>} */
const systemNames = { windows: "Windows", darwin: "macOS", linux: "Linux" };

/** The archive that most likely suits this browser's PC. A Mac always claims to be Intel, but few still are. */
function likelyClient() {
  const agent = navigator.userAgent;
  const isDesktop = !/Android|iPhone|iPad/.test(agent);
  const os = isDesktop && /Mac/.test(agent) ? "darwin" : isDesktop && /Linux/.test(agent) ? "linux" : "windows";
  const arch = os === "darwin" || (isDesktop && /aarch64|arm64/i.test(agent)) ? "arm64" : "amd64";
  const fitting = room.clients.filter((client) => client.os === os && !client.name.endsWith(".deb"));
  return fitting.find((client) => client.arch === arch) ?? fitting[0];
}

/** @param {Client} client */
function system({ os, arch }) {
  const chip = { arm64: os === "darwin" ? "Apple silicon" : "ARM", amd64: os === "darwin" ? "Intel" : "" }[arch];
  return [systemNames[os], chip && `(${chip})`].filter(Boolean).join(" ");
}

class GuestPage extends View {
  #shown = postersAtOnce;

  render() {
    const hidden = room.games.length - this.#shown;
    const more = () => {
      this.#shown += postersAtOnce;
      redraw();
    };
    return [
      h("header.row.wrap", null, h("div.lead", null, brand()), languages()),
      h(
        "main",
        null,
        lostNotice(),
        h(
          "div.pitch.stack",
          null,
          h("h1", null, t("guest")),
          h("p.muted", null, t("guest.text")),
          room.link !== "connecting" && downloads(),
        ),
        h(
          "ol.steps.tiles",
          null,
          /** @type {const} */ (["guest.step1", "guest.step2", "guest.step3"]).map((step) =>
            h("li.panel.stack.tight", null, h("h2", null, t(step)), h("p.muted", null, t(`${step}.text`))),
          ),
        ),
        h(
          "section.stack",
          null,
          h(
            "div.row",
            null,
            h("h2.lead", null, t("games", { count: room.games.length })),
            h("a.button", { href: "/wall" }, icon("screen"), t("wall")),
          ),
          posters(room.games.slice(0, this.#shown)),
          hidden > 0 && button(t("wall.more", { count: hidden }), more),
        ),
      ),
    ];
  }
}
customElements.define("guest-page", GuestPage);

function languages() {
  const choices = Object.entries(languageNames).map(([code, name]) => {
    const choose = () => {
      setLanguage(code);
      redraw();
    };
    return choice(name, language() === code, choose, { lang: code });
  });
  return h("div.choices.small", { role: "group", "aria-label": t("setting.language") }, choices);
}

function downloads() {
  if (room.clients.length === 0)
    return notice({ tone: "info", title: t("guest.none"), body: advice(t("guest.none.text")) });
  const likely = likelyClient();
  const items = room.clients.map((client) =>
    h(
      "li.row.wrap",
      { key: client.name },
      h("a.link.lead", { href: client.url, download: "" }, client.name),
      h("span.small.muted", null, [system(client), size(client.size)].filter(Boolean).join(" · ")),
    ),
  );
  return [
    likely &&
      h(
        "a.button.go",
        { href: likely.url, download: "" },
        icon("download"),
        t("guest.download", { system: system(likely) }),
      ),
    h("details", { open: !likely }, h("summary", null, t("guest.others")), h("ul.lines", null, items)),
  ];
}
