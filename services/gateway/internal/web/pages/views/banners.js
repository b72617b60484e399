import { h } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { findings } from "../node/findings.js";
import { store } from "../node/store.js";
import { meter } from "../parts/controls.js";
import { advice, notice } from "../parts/messages.js";
import { findingMessage } from "../parts/reports.js";
import { t } from "../text/text.js";
import { route } from "./route.js";

/** What concerns the whole node, above every page. */
export function banners() {
  if (store.link === "lost")
    return banner("alert", { tone: "problem", title: t("link.lost"), body: advice(t("link.lost.text")) });
  const down = store.status.services.filter((service) => !service.up).map((service) => service.name);
  if (down.length > 0) {
    const title = t("banner.down", { count: down.length, names: down.join(", ") });
    return banner("status", { tone: "warning", title, body: advice(t("banner.down.text")) });
  }
  return [worstProblem(), indexing()];
}

/**
 * @param {string} role
 * @param {import("../parts/messages.js").Message} message
 * @param {import("../lib/dom.js").Child} [corner]
 */
function banner(role, message, corner) {
  return h("div.banner", { key: message.tone, role }, notice(message, corner));
}

function worstProblem() {
  const worst = findings().value?.find((finding) => finding.severity === "problem");
  if (!worst || route().page === "doctor") return null;
  return banner(
    "status",
    { ...findingMessage(worst), body: null },
    h("a.link.whole", { href: "#/doctor" }, t("banner.remedy")),
  );
}

function indexing() {
  const { activity, progress } = store.status;
  if (!activity) return null;
  const title = t(`banner.${activity}`);
  const share = progress.total > 0 && h("strong.whole", { "aria-hidden": true }, percent(progress));
  return banner(
    "status",
    { tone: "info", title, body: [h("p.small", null, t(`banner.${activity}.text`)), meter(title, progress)] },
    share,
  );
}
