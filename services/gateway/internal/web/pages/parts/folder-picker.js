import { h } from "../lib/dom.js";
import { size } from "../lib/format.js";
import { Lookup } from "../lib/lookup.js";
import { onValue, redraw } from "../lib/view.js";
import { call, readFolder } from "../node/api.js";
import { t } from "../text/text.js";
import { button, field, iconButton } from "./controls.js";
import { answers, ask } from "./dialog.js";
import { notice } from "./messages.js";
import { errorMessage } from "./reports.js";

/** @import { Folder, Place } from "../node/types.js" */

/** @type {Record<Place["kind"], import("../lib/icons.js").IconName>} */
const placeIcons = { eti: "library", games: "library", home: "folder", drive: "drive" };

/** @param {Folder} folder */
export function spaceOf({ free, total, exists }) {
  const space = total > 0 ? t("folder.space", { free: size(free), total: size(total) }) : "";
  return exists ? space : `${space} ${t("folder.new")}`;
}

/**
 * @param {Folder} folder
 * @param {string} name
 */
export function pathIn({ path, separator }, name) {
  return path.endsWith(separator) ? path + name : path + separator + name;
}

/**
 * Lets the player choose a folder on the node, or a program below the folder that it starts in.
 * @param {string} start may be empty
 * @param {"folder" | "program"} wanted
 * @returns {Promise<string | undefined>} an absolute path
 */
export function pick(start, wanted) {
  /** @type {Lookup<Place[]>} */
  const places = new Lookup();
  /** @type {Lookup<Folder>} */
  const listing = new Lookup();
  let path = start;

  const go = (/** @type {string} */ target) => {
    path = target;
    redraw();
  };

  return ask(t(`folder.pick.${wanted}`), (answer) => {
    const known = wanted === "folder" ? (places.ask([], () => call("GET", "/places")).value ?? []) : [];
    path ||= known.find((place) => place.kind === "home")?.path ?? known[0]?.path ?? "";
    const { value: folder, error } = path ? listing.ask([path], () => readFolder(path)) : listing;
    const parent = wanted === "program" && path === start ? "" : folder?.parent;
    return [
      known.length > 0 &&
        h(
          "div.places.choices",
          { key: "places" },
          known.map((place) => placeButton(place, go)),
        ),
      h(
        "div.row",
        { key: "path" },
        iconButton("up", t("folder.up"), parent ? () => go(parent) : null, { repeats: true }),
        h("input", {
          "aria-label": t("folder.path"),
          ".value": path,
          onchange: onValue(go),
          spellcheck: "false",
          readonly: wanted === "program",
        }),
      ),
      error
        ? notice(errorMessage(t("folder.failed"), error))
        : entries(folder, go, wanted === "program" ? answer : undefined),
      wanted === "folder" && h("p.small.muted", { role: "status" }, folder && spaceOf(folder)),
      answers(
        answer,
        wanted === "folder" && button(t("folder.choose"), folder ? () => answer(path) : null, { class: "go" }),
      ),
    ];
  });
}

/**
 * @param {Place} place
 * @param {(path: string) => void} go
 */
function placeButton({ kind, path, free }, go) {
  const name = kind === "drive" ? path : t(`folder.place.${kind}`);
  return button(`${name} · ${t("folder.free", { free: size(free) })}`, () => go(path), {
    icon: placeIcons[kind],
    title: path,
  });
}

/**
 * @param {Folder | undefined} folder
 * @param {(path: string) => void} go
 * @param {((path: string) => void) | undefined} choose takes a program; without it none are listed
 */
function entries(folder, go, choose) {
  const frame = { key: "entries", role: "group", "aria-label": t("folder.entries"), tabindex: -1 };
  if (!folder) return h("div.entries", frame, h("p.muted", null, t("loading")));
  const enter = (/** @type {string} */ name) => {
    // The button that was pressed is about to go, and the keyboard should carry on from the top of the list.
    const list = /** @type {HTMLElement | null} */ (document.querySelector(".entries"));
    list?.focus();
    list?.scrollTo(0, 0);
    go(pathIn(folder, name));
  };
  const items = [
    ...(choose
      ? folder.programs.map((name) =>
          button(name, () => choose(pathIn(folder, name)), { class: "plain", icon: "file" }),
        )
      : []),
    ...folder.folders.map((name) => button(name, () => enter(name), { class: "plain", icon: "folder" })),
  ];
  return h(
    "div.entries",
    frame,
    h("div.menu", null, items),
    items.length === 0 && h("p.muted", null, t("folder.empty")),
    folder.truncated && h("p.muted", null, t("folder.truncated")),
  );
}

/**
 * A path that can be typed or picked.
 * @param {Parameters<typeof field>[0]} about
 * @param {import("../lib/dom.js").Props} props of its input
 * @param {{path: string, keep: (path: string) => void, browse?: () => Promise<string | undefined>}} state
 */
export function pathField(about, props, { path, keep, browse = () => pick(path, "folder") }) {
  const onBrowse = async () => {
    const picked = await browse();
    if (picked) keep(picked);
    redraw();
  };
  // Explorer's "Copy as path" puts quotes around it.
  const onchange = onValue((typed) => keep(typed.trim().replace(/^"(.*)"$/, "$1")));
  return field(about, (tied) =>
    h(
      "div.row",
      null,
      h("input", { ...tied, ...props, ".value": path, onchange, spellcheck: "false" }),
      button(t("folder.browse"), props.disabled ? null : onBrowse, {
        icon: "folder",
        "aria-label": `${t("folder.browse")}: ${about.label}`,
      }),
    ),
  );
}
