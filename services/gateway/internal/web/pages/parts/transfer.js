import { h } from "../lib/dom.js";
import { duration, size, speed } from "../lib/format.js";
import { transferOf } from "../node/store.js";
import { t } from "../text/text.js";
import { cablesFor, legendItem } from "./cables.js";
import { facts } from "./controls.js";
import { stage } from "./game-state.js";
import { advice, detail } from "./messages.js";

/** @import { Operation, Transfer } from "../node/types.js" */

const [missing, onDisk, firstSource] = [0, 1, 2];
const onDiskColour = "var(--edge)";

/**
 * All that there is to say of an operation at work: its figures, what it waits for, and its chunks.
 * @param {Operation} operation
 */
export function operationDetails(operation) {
  const transfer = transferOf(operation);
  const { done, total } = operation.progress;
  const held = stage(operation);
  const isMoving = transfer?.state === "running";
  return [
    total > 0 &&
      facts([
        [t("transfers.done"), t("transfers.of", { done: size(done), total: size(total) })],
        isMoving && [t("transfers.speed"), speed(transfer.speed)],
        isMoving && [t("transfers.left"), transfer.seconds_left ? duration(transfer.seconds_left) : "…"],
      ]),
    held.advice && h("div", { key: "held" }, advice(held.advice), detail(held.reason)),
    transfer && chunkMap(transfer),
  ];
}

/** @param {Transfer} transfer */
function chunkMap({ map = [], sources = [], state }) {
  if (map.length === 0) return null;
  const cables = cablesFor(sources.map((source) => source.name));
  const colour = (/** @type {number} */ cell) => (cell === onDisk ? onDiskColour : cables[cell - firstSource]);
  const filled = map.filter((cell) => cell !== missing).length;
  const shares = sources.map((source, position) => {
    const figures = [size(source.bytes), state === "running" && source.speed > 0 && ` · ${speed(source.speed)}`];
    return legendItem(cables[position], h("bdi.clipped", null, source.name), h("span.muted.whole", null, figures));
  });
  return [
    h(
      "div.chunks",
      {
        key: "chunks",
        role: "img",
        "aria-label": t("transfers.map", { done: filled, total: map.length }),
        "--cell": map.length > 128 ? "0.85em" : "1.3em",
      },
      map.map((cell) => h("i", { "--cable": cell === missing ? null : colour(cell) })),
    ),
    h(
      "ul.legend.row.wrap.small",
      null,
      shares,
      map.includes(onDisk) && legendItem(onDiskColour, t("transfers.on_disk")),
    ),
  ];
}
