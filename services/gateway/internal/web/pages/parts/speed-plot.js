import { h } from "../lib/dom.js";
import { duration, speed } from "../lib/format.js";
import { SpeedHistory } from "../lib/history.js";
import { t } from "../text/text.js";

/**
 * The least round speed that is not below the peak.
 * @param {number} peak
 */
function ceiling(peak) {
  const power = 10 ** Math.floor(Math.log10(peak));
  return power * ([1, 1.5, 2, 3, 4, 6, 8].find((step) => step * power >= peak) ?? 10);
}

/** @param {{history: SpeedHistory, colour: string}[]} curves */
export function speedPlot(curves) {
  const width = SpeedHistory.seconds;
  const peak = Math.max(...curves.flatMap(({ history }) => history.samples));
  const top = ceiling(Math.max(peak, 1e6));
  const drawn = curves.map(({ history, colour }) => {
    const points = history.samples
      .map((sample, second) => `${second} ${(100 - (sample / top) * 100).toFixed(1)}`)
      .join("L");
    return h(
      "g",
      { "--cable": colour },
      h("path.area", { d: `M0 100L${points}V100z` }),
      h("path.curve", { d: `M${points}` }),
    );
  });
  const labels = (/** @type {string[]} */ texts) => texts.map((text) => h("span", null, text));
  return h(
    "div.plot",
    { role: "img", "aria-label": t("plot.label", { peak: speed(peak) }) },
    h("div.plot-scale", null, labels([speed(top), speed(top / 2), "0"])),
    h(
      "svg",
      { viewBox: `0 0 ${width} 100`, preserveAspectRatio: "none" },
      h("path", { d: `M0 0h${width}M0 50h${width}` }),
      drawn.toReversed(),
    ),
    h("div.plot-span", null, labels([t("plot.ago", { time: duration(width) }), t("plot.now")])),
  );
}
