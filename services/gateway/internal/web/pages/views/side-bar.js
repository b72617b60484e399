import { h } from "../lib/dom.js";
import { speed } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { View } from "../lib/view.js";
import { findings } from "../node/findings.js";
import { gameOrStandIn, queue, store } from "../node/store.js";
import { quit } from "../parts/actions.js";
import { avatar } from "../parts/cables.js";
import { brand, button } from "../parts/controls.js";
import { progressLine } from "../parts/main-button.js";
import { badge } from "../parts/messages.js";
import { t } from "../text/text.js";
import { route } from "./route.js";

class SideBar extends View {
  render() {
    const { name } = store.status;
    const worries = findings().value?.filter((finding) => finding.severity !== "info") ?? [];
    return [
      brand(),
      h(
        "nav",
        null,
        link("games", 0, ""),
        link("transfers", store.operations.all.length, "info"),
        link("peers", store.peers.all.length, "good"),
        link("doctor", worries.length, worries[0]?.severity ?? ""),
        link("settings", 0, ""),
      ),
      dock(),
      h("div.row.player", null, avatar(name), h("strong.clipped", { title: name }, name)),
      // In split mode it would end only the gateway, and the node would serve on.
      !store.status.split && button(t("quit"), quit, { class: "plain", icon: "quit" }),
    ];
  }
}
customElements.define("side-bar", SideBar);

/**
 * @param {"games" | "transfers" | "peers" | "doctor" | "settings"} page
 * @param {number} count
 * @param {import("../parts/messages.js").Tone | ""} tone
 */
function link(page, count, tone) {
  return h(
    "a",
    { href: `#/${page}`, "aria-current": route().page === page ? "page" : null },
    icon(page === "games" ? "library" : page),
    h("span", null, t(`nav.${page}`)),
    count > 0 && badge(tone, String(count)),
  );
}

/** What is under way, in sight from every page. */
function dock() {
  const [first] = queue();
  const { received, sent } = store;
  if (!first && sent.now === 0) return null;
  const rate = (/** @type {"download" | "upload"} */ way, /** @type {number} */ now) =>
    now > 0 && h("span.row", null, icon(way), h("span.spoken", null, t(`transfers.${way}`)), speed(now));
  return h(
    "a.dock.panel.stack.tight.small",
    { href: "#/transfers" },
    first && [h("strong.clipped", null, gameOrStandIn(first.id).title), progressLine(first)],
    h("div.row.wrap.muted", null, rate("download", received.now), rate("upload", sent.now)),
  );
}
