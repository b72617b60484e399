// Paints a scene for a game that has no cover. The ID alone decides it, so a game looks the same on every PC.
import { h } from "../lib/dom.js";
import { seeded } from "../lib/random.js";

/** @typedef {{random: () => number, tone: (lightness: number, turn?: number) => string}} Brush */
/** @typedef {(brush: Brush) => import("../lib/dom.js").Children} Scene */

/** @param {number} count */
const times = (count) => [...Array(count).keys()];

/** @type {Scene} */
const stars = ({ random, tone }) =>
  times(22).map(() => h("circle", { cx: random() * 140, cy: random() * 75, r: 0.2 + random() * 0.5, fill: tone(92) }));

/** @type {Scene} */
const ridges = ({ random, tone }) => [
  h("circle", { cx: 30 + random() * 80, cy: 34, r: 16 + random() * 8, fill: tone(76, 60) }),
  times(4).map((layer) => {
    const peaks = times(9).map((i) => `${i * 17.5} ${48 + layer * 12 - random() * (22 - layer * 3)}`);
    return h("path", { d: `M0 100L${peaks.join("L")}V100z`, fill: tone(46 - layer * 11, 24 - layer * 10) });
  }),
];

/** @type {Scene} */
const planet = (brush) => {
  const { random, tone } = brush;
  const ring = { fill: "none", stroke: tone(84, 70), "stroke-width": 2.5 };
  return [
    stars(brush),
    h(
      "g",
      { transform: `translate(${55 + random() * 45} 38) rotate(${random() * 60 - 30})` },
      h("path", { d: "M-44 0a44 9 0 0 1 88 0", ...ring }),
      h("circle", { r: 25, fill: tone(62, 40) }),
      h("path", { d: "M0-25a25 25 0 0 1 0 50 34 34 0 0 0 0-50z", fill: tone(44, 20) }),
      h("path", { d: "M-44 0a44 9 0 0 0 88 0", ...ring }),
    ),
    h("circle", { cx: 12 + random() * 14, cy: 12 + random() * 24, r: 4, fill: tone(74, 150) }),
  ];
};

/** @type {Scene} */
const horizon = (brush) => {
  const { random, tone } = brush;
  const x = 45 + random() * 50;
  const rays = times(17).map((i) => `M${x + (i - 8) * 12} 52L${x + (i - 8) * 50} 100`);
  const rungs = times(6).map((i) => `M0 ${52 + i * i * 1.7}h140`);
  return [
    stars(brush),
    h("circle", { cx: x, cy: 39, r: 27, fill: tone(68, 65) }),
    times(4).map((i) => h("rect", { x: x - 28, y: 33 + i * 5, width: 56, height: 0.8 + i * 0.6, fill: tone(32, 18) })),
    h("rect", { y: 52, width: 140, height: 48, fill: tone(11) }),
    h("path", { d: [...rays, ...rungs].join(""), stroke: tone(58, 30), "stroke-width": 0.5 }),
  ];
};

/** @type {Scene} */
const skyline = ({ random, tone }) => [
  h("circle", { cx: 20 + random() * 100, cy: 20, r: 11, fill: tone(86, 60) }),
  [28, 12].map((lightness, row) =>
    times(9).map((i) => {
      const [x, y] = [i * 17 - row * 7, 16 + row * 18 + random() * 28];
      const lit = times(15).filter(() => random() < 0.35);
      const windows = lit.map((pane) => `M${x + 2.5 + (pane % 3) * 4} ${y + 4 + Math.floor(pane / 3) * 6}h2v3h-2z`);
      return [
        h("rect", { x, y, width: 15, height: 90, fill: tone(lightness) }),
        h("path", { d: windows.join(""), fill: tone(48 + row * 26, 70) }),
      ];
    }),
  ),
];

/** @type {Scene} */
const creature = (brush) => {
  const { random, tone } = brush;
  // One half is drawn and then mirrored. The cells around the eye are fixed, which makes any body a face.
  const cells = times(40).filter((cell) => {
    const [column, row] = [cell % 5, Math.floor(cell / 5)];
    if (column === 2 && row === 3) return false;
    return (column < 4 && row >= 2 && row <= 4) || random() < 0.5;
  });
  const d = cells.map((cell) => `M${(cell % 5) - 0.5} ${Math.floor(cell / 5)}h1.02v1.02h-1.02z`).join("");
  const body = (/** @type {number} */ shift, /** @type {string} */ fill) =>
    [6, -6].map((width) =>
      h("path", { d, fill, transform: `translate(${70 + shift} ${9 + shift}) scale(${width} 6)` }),
    );
  return [stars(brush), body(2, tone(14)), body(0, tone(70, 110))];
};

/** @type {Scene} */
const blocks = ({ random, tone }) =>
  times(36).map((cell) => {
    const row = Math.floor(cell / 6);
    const [x, y] = [(cell % 6) * 28 - (row % 2) * 14, 30 + row * 12 - Math.floor(random() * 3) * 8];
    const turn = random() < 0.15 ? 120 : 25;
    return [
      h("path", { d: `M${x} ${y}l14 8v60h-14z`, fill: tone(38, turn) }),
      h("path", { d: `M${x + 28} ${y}l-14 8v60h14z`, fill: tone(22, turn - 20) }),
      h("path", { d: `M${x} ${y}l14-8 14 8-14 8z`, fill: tone(66 - row * 3, turn + 15) }),
    ];
  });

/** @type {Scene} */
const track = ({ random, tone }) => {
  const [x, y] = [60 + random() * 35, 8 + random() * 12];
  return times(5).map((lane) => {
    const radius = 42 - lane * 7;
    const d = `M0 ${y + lane * 7}H${x}a${radius} ${radius} 0 0 1 ${radius} ${radius}V100`;
    return h("path", { d, fill: "none", stroke: tone(72 - lane * 7, 100 - lane * 22), "stroke-width": 7.2 });
  });
};

/** Hues. There is no yellow, which looks muddy when dark. */
const skies = [145, 175, 195, 210, 218, 245, 285, 325, 345];
const scenes = [ridges, planet, horizon, skyline, creature, blocks, track];

/** @param {string} id */
export function coverArt(id) {
  const random = seeded(id);
  const hue = Math.round((skies[Math.floor(random() * skies.length)] ?? 0) + random() * 16);
  // Turning towards yellow gives every sky the warm highlights of a low sun.
  const way = hue > 100 && hue < 235 ? -1 : 1;
  /** @type {Brush["tone"]} */
  const tone = (lightness, turn = 0) => `hsl(${hue + way * turn * 0.8} ${42 + lightness / 2}% ${lightness}%)`;
  const scene = scenes[Math.floor(random() * scenes.length)] ?? ridges;
  return h(
    "svg.cover-art",
    { viewBox: "0 0 140 100", preserveAspectRatio: "xMidYMid slice", "--sky": tone(16), "--glow": tone(48, 35) },
    scene({ random, tone }),
  );
}
