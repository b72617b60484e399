import { h } from "../lib/dom.js";
import { redraw, View } from "../lib/view.js";
import { store } from "../node/store.js";
import { brand } from "../parts/controls.js";
import { emptyState } from "../parts/messages.js";
import { t } from "../text/text.js";
import { banners } from "./banners.js";
import { route } from "./route.js";
import "./add.js";
import "./doctor.js";
import "./game.js";
import "./library.js";
import "./peers.js";
import "./settings.js";
import "./side-bar.js";
import "./transfers.js";
import "./welcome.js";

const pages = /** @type {const} */ (["transfers", "peers", "doctor", "settings", "add"]);

class LauncherApp extends View {
  constructor() {
    super();
    history.scrollRestoration = "manual";
    addEventListener("hashchange", () => {
      // A screen reader and the keyboard start at the new page. The library then goes back to where it was.
      this.querySelector("main")?.focus({ preventScroll: true });
      this.draw();
      if (!this.querySelector("library-page")) scrollTo(0, 0);
      redraw();
    });
  }

  render() {
    if (store.link === "locked" || store.link === "quit") return alone(store.link);
    if (store.epoch === 0) return alone(store.link === "lost" ? "lost" : "connecting");
    if (store.status.first_start) return h("welcome-page");
    return h(
      "div.shell",
      null,
      h("side-bar", { role: "banner" }),
      h("main.stack", { tabindex: -1 }, banners(), page()),
    );
  }
}
customElements.define("launcher-app", LauncherApp);

function page() {
  const { page: name, id } = route();
  const known = pages.find((candidate) => candidate === name);
  const title = known ? t(`nav.${known}`) : (store.games.get(id)?.title ?? t("nav.games"));
  if (document.title !== `${title} – Lanspread`) document.title = `${title} – Lanspread`;
  if (known) return h(`${known}-page.page`);
  return id ? h("game-page.page", { key: id, ".gameID": id }) : h("library-page.page");
}

/** @param {"connecting" | "lost" | "locked" | "quit"} link */
function alone(link) {
  const symbol = /** @type {const} */ ({ connecting: "peers", lost: "warning", locked: "shield", quit: "quit" })[link];
  return h(
    "main.alone",
    { class: link },
    h("div", { role: "heading", "aria-level": 1 }, brand()),
    h("div", { role: "status" }, emptyState(symbol, t(`link.${link}`), t(`link.${link}.text`))),
  );
}
