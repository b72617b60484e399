import { h } from "../lib/dom.js";
import { clock, size, speed } from "../lib/format.js";
import { View } from "../lib/view.js";
import { byRecency, gameOrStandIn, queue, store } from "../node/store.js";
import { incoming, legendItem, outgoing } from "../parts/cables.js";
import { panel } from "../parts/controls.js";
import { gameCover, gameLink } from "../parts/game-state.js";
import { cancelButton, progressLine } from "../parts/main-button.js";
import { notice } from "../parts/messages.js";
import { outcomeMessage } from "../parts/reports.js";
import { speedPlot } from "../parts/speed-plot.js";
import { operationDetails } from "../parts/transfer.js";
import { isolated, t } from "../text/text.js";

/** @import { Operation, Upload } from "../node/types.js" */

const mostOutcomes = 8;

class TransfersPage extends View {
  render() {
    const operations = queue();
    const uploads = store.uploads.all;
    const outcomes = byRecency(store.outcomes.all).slice(0, mostOutcomes);
    const ended = outcomes.map((outcome) => {
      const time = h("time.small.muted.whole", { datetime: outcome.ended }, clock(outcome.ended));
      return h("li", { key: outcome.ticket }, notice(outcomeMessage(outcome), time));
    });
    return [
      h("h1", null, t("nav.transfers")),
      speeds(),
      panel(
        t("transfers.queue"),
        operations.length > 0
          ? h("ol.lines.queue", null, operations.map(operationRow))
          : h("p.muted", null, t("transfers.queue.empty")),
      ),
      panel(
        t("transfers.uploads"),
        uploads.length > 0
          ? h("ul.lines.uploads", null, uploads.map(uploadRow))
          : h("p.muted", null, t("transfers.uploads.empty")),
      ),
      ended.length > 0 && panel(t("transfers.ended"), h("ul.stack.tight", null, ended)),
    ];
  }
}
customElements.define("transfers-page", TransfersPage);

function speeds() {
  const curves = [
    { label: t("transfers.download"), history: store.received, colour: incoming },
    { label: t("transfers.upload"), history: store.sent, colour: outgoing },
  ];
  const legend = curves.map(({ label, history, colour }) =>
    legendItem(colour, h("span.muted", null, label), h("strong.figure", null, speed(history.now))),
  );
  return h(
    "section.panel.stack",
    { "aria-label": t("transfers.speed") },
    h("ul.legend.row.wrap", null, legend),
    speedPlot(curves),
  );
}

/** @param {Operation} operation */
function operationRow(operation) {
  const game = gameOrStandIn(operation.id);
  return h(
    "li.stack",
    { key: operation.id },
    h(
      "div.row.transfer-head",
      null,
      gameCover(game, "thumb"),
      h(
        "div.stack.tight.grow",
        null,
        h("h3.clipped", null, h("a", { href: gameLink(game) }, game.title)),
        progressLine(operation),
      ),
      cancelButton(game),
    ),
    (operation.phase !== "queued" || operation.waiting) && operationDetails(operation),
  );
}

/** @param {Upload} upload */
function uploadRow(upload) {
  const game = gameOrStandIn(upload.id);
  return h(
    "li.row.transfer-head",
    { key: `${upload.id}/${upload.peer_id}` },
    gameCover(game, "thumb"),
    h(
      "div.grow",
      null,
      h("h3.clipped", null, game.title),
      h("p.small.muted", null, t("transfers.to", { name: isolated(upload.name), size: size(upload.bytes) })),
    ),
    h("strong.whole", null, speed(upload.speed)),
  );
}
