import { h } from "../lib/dom.js";
import { redraw, View } from "../lib/view.js";
import { checkAgain, findings } from "../node/findings.js";
import { store } from "../node/store.js";
import { pending, rescan } from "../parts/actions.js";
import { button, panel } from "../parts/controls.js";
import { advice, badge, notice } from "../parts/messages.js";
import { errorMessage, findingMessage } from "../parts/reports.js";
import { t } from "../text/text.js";

class DoctorPage extends View {
  connectedCallback() {
    checkAgain();
    super.connectedCallback();
  }

  render() {
    const { services, version } = store.status;
    const again = () => {
      checkAgain();
      redraw();
    };
    return [
      h(
        "div.row.wrap",
        null,
        h("h1.lead", null, t("nav.doctor")),
        button(t("doctor.rescan"), pending.has("/rescan") ? null : rescan, { icon: "search" }),
        button(t("doctor.again"), again, { icon: "update" }),
      ),
      h("div.stack.findings", { "aria-live": "polite" }, report()),
      h(
        "p.row.wrap.small.muted",
        null,
        `Lanspread ${version}`,
        services.map(({ name, up, problem }) =>
          badge(up ? "good" : "problem", t(up ? "doctor.up" : "doctor.down", { name }), problem),
        ),
      ),
    ];
  }
}
customElements.define("doctor-page", DoctorPage);

function report() {
  const { value, error } = findings();
  if (error) return notice(errorMessage(t("failed.doctor"), error));
  if (!value) return h("p.muted", null, t("doctor.checking"));
  const worries = value.filter((finding) => finding.severity !== "info").map(findingMessage);
  const remarks = value.filter((finding) => finding.severity === "info").map(findingMessage);
  const lines = remarks.map(({ title, body }) => h("li", null, h("p", null, title), h("div.small.muted", null, body)));
  return [
    worries.length === 0 && notice({ tone: "good", title: t("doctor.well"), body: advice(t("doctor.well.text")) }),
    worries.map((worry) => notice(worry)),
    lines.length > 0 && panel(t("doctor.facts"), h("ul.lines", null, lines)),
  ];
}
