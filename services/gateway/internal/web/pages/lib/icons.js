import { h } from "./dom.js";

const circle = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z";

/** Outlines on a grid of 24 by 24. */
const outlines = {
  library: "M4 4h7v7H4zM14 4h6v7h-6zM4 14h7v6H4zM14 14h6v6h-6z",
  transfers: "M8 4v15M4 15l4 4 4-4M16 20V5M12 9l4-4 4 4",
  peers: "M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4",
  doctor: "M3 12h4l3-7 4 14 3-7h4",
  settings: "M4 7h9M19 7h1M4 17h1M11 17h9M16 4a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM8 14a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  quit: "M12 3v9M7 6a8 8 0 1 0 10 0",
  play: "M7 4.5v15L19.5 12z",
  download: "M12 4v11M7 10l5 5 5-5M5 20h14",
  upload: "M12 16V5M7 10l5-5 5 5M5 20h14",
  update: "M20 12a8 8 0 1 1-3-6.2M18 2v4.5h-4.5",
  close: "M6 6l12 12M18 6L6 18",
  check: "M5 12.5l4.5 4.5L19 7.5",
  search: "M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5L20 20",
  add: "M12 5v14M5 12h14",
  folder: "M3 5h6l2 3h10v11H3z",
  file: "M6 3h8l5 5v13H6zM13 3v6h6",
  drive: "M3 13l3-8h12l3 8v6H3zM3 13h18M17 16h.01",
  up: "M12 19V5M6 11l6-6 6 6",
  server: "M4 4h16v7H4zM4 14h16v6H4zM8 7.5h.01M8 17h.01",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  repair: "M14 3.5a5.5 5.5 0 0 0-4.5 7.5L3.5 17 7 20.5l6-6a5.5 5.5 0 0 0 7.5-4.5l-3.5 2-4-1.5V7z",
  shield: "M12 3l8 3v6c0 4-3 7.5-8 9-5-1.5-8-5-8-9V6zM9 12l2.2 2.2L15 10",
  warning: "M12 4l9.5 16h-19zM12 10v4M12 17h.01",
  problem: `${circle}M12 7.5V13M12 16.5h.01`,
  info: `${circle}M12 11v5.5M12 7.5h.01`,
  screen: "M3 4h18v12H3zM9 20h6M12 16v4",
};

/** @typedef {keyof typeof outlines} IconName */

/** @param {IconName} name */
export function icon(name) {
  return h(
    "svg.icon",
    { class: `icon-${name}`, viewBox: "0 0 24 24", "aria-hidden": true },
    h("path", { d: outlines[name] }),
  );
}
