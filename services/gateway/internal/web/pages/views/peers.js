import { h } from "../lib/dom.js";
import { onSubmit, onValue, View } from "../lib/view.js";
import { call } from "../node/api.js";
import { store } from "../node/store.js";
import { attempt, toggleTrust } from "../parts/actions.js";
import { avatar } from "../parts/cables.js";
import { button, field, panel } from "../parts/controls.js";
import { advice, badge, emptyState, notice } from "../parts/messages.js";
import { toast } from "../parts/toasts.js";
import { language, t } from "../text/text.js";
import { fixedHint } from "./setting-fields.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Peer } from "../node/types.js" */

class PeersPage extends View {
  #address = "";

  render() {
    const { compare } = new Intl.Collator(language(), { numeric: true });
    const away = store.trusted.all.filter((peer) => !store.peers.get(peer.peer_id));
    const peers = [...store.peers.all, ...away].sort(
      (a, b) => Number(b.trusted) - Number(a.trusted) || compare(a.name, b.name),
    );
    const shared = store.games.all.filter((game) => game.availability === "ready").length;
    const self = tile(
      { ...store.status, label: store.status.name, game_count: shared, trusted: false },
      badge("info", t("peers.you")),
      h("p.small.muted", null, t("peers.you.text")),
    );
    return [
      h("h1", null, t("nav.peers")),
      peers.some((peer) => peer.trusted) &&
        notice({ tone: "good", title: t("peers.trusting"), body: advice(t("peers.trusting.text")) }),
      h("ul.tiles", null, self, peers.map(peerTile)),
      store.peers.all.length === 0 && emptyState("peers", t("empty.alone"), t("peers.empty.text")),
      panel(t("peers.add"), this.#addressForm()),
    ];
  }

  #addressForm() {
    const fixed = fixedHint("peers");
    const input = {
      required: true,
      disabled: !!fixed,
      placeholder: "192.168.0.10",
      ".value": this.#address,
      oninput: onValue((text) => (this.#address = text)),
    };
    return h(
      "form.address",
      { onsubmit: onSubmit(() => this.#add()) },
      field({ id: "address", label: t("peers.address"), hint: fixed ?? t("peers.address.hint") }, (tied) =>
        h("div.row", null, h("input", { ...tied, ...input }), !fixed && h("button.button", null, t("peers.connect"))),
      ),
    );
  }

  #add() {
    const address = this.#address.trim();
    const known = /** @type {string[] | null} */ (store.settings.values.peers) ?? [];
    return attempt("/peers", t("failed.address"), async () => {
      await call("PATCH", "/settings", { peers: [...new Set([...known, address])] });
      this.#address = "";
      toast({ tone: "good", title: t("done.address", { address }) }, { topic: "/peers" });
    });
  }
}
customElements.define("peers-page", PeersPage);

/** @param {Peer} peer */
function peerTile(peer) {
  const label = t(peer.trusted ? "peers.distrust" : "peers.trust");
  const trust = button(label, () => toggleTrust(peer), {
    icon: "shield",
    "aria-label": `${label}: ${peer.label || peer.name}`,
  });
  return tile(peer, peer.trusted && badge("good", t("peers.trusted")), trust);
}

/**
 * @param {Peer} peer
 * @param {Child} mark
 * @param {Child} footer
 */
function tile(peer, mark, footer) {
  return h(
    "li.peer.panel.stack",
    { key: peer.peer_id },
    h(
      "div.row",
      null,
      avatar(peer.name),
      h(
        "div.grow",
        null,
        h("h2", null, peer.label || peer.name),
        h(
          "p.small.muted",
          null,
          peer.address ? `${t("games", { count: peer.game_count })} · ${peer.address}` : t("peers.away"),
        ),
      ),
      mark,
    ),
    h(
      "div.stack.tight",
      null,
      h("span.small.muted", null, t("peers.fingerprint")),
      h("code.fingerprint", null, peer.fingerprint),
    ),
    footer,
  );
}
