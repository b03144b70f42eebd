// What History and Gaps share: the filter, and loading again when it or the journal changes.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { labelOf } from "../format.js";
import { state } from "../state.js";
import { heading, messageOf, notice, sentence } from "../widgets.js";

/** Each load reads the whole journal, so a burst of photos must not cause one each. */
const RELOAD_GAP_MS = 2000;

/** Kept from one of the two screens to the other. @type {Record<string, string>} */
const filter = { day: "", user: "", camera: "" };

/** @param {string} key @param {string[]} names */
function choice(key, names) {
  const options = [...new Set([...names, filter[key]])].filter(Boolean).sort();
  const all = h("option", { value: "" }, "All");
  return h("select", {}, all, ...options.map((value) => h("option", { value }, value)));
}

/**
 * @param {string} title
 * @param {(query: Record<string, string>, isFiltered: boolean) => Promise<Child[]>} draw
 * @returns {Promise<View>}
 */
export async function journalScreen(title, draw) {
  /** @type {CheckReport} */
  const { users, hosts } = await get("check");
  const results = h("div", "stack");
  let [latestLoad, loadedAt, loadedId] = [0, 0, 0];

  async function load() {
    const turn = ++latestLoad;
    [loadedAt, loadedId] = [Date.now(), state.records[0]?.id ?? 0];
    const given = Object.entries(filter).filter(([, value]) => value);
    const content = await draw(Object.fromEntries(given), given.length > 0).catch((error) => [
      notice("bad", sentence(messageOf(error))),
    ]);
    if (turn === latestLoad) fill(results, ...content);
  }

  const controls = {
    day: h("input", { type: "date" }),
    user: choice("user", [...users.map(({ name }) => name), ...state.records.map(({ user }) => user)]),
    camera: choice("camera", [...hosts.map(({ name }) => name), ...state.records.map(({ host }) => host)]),
  };
  const labelled = Object.entries(controls).map(([key, control]) => {
    Object.assign(control, { name: key, value: filter[key] });
    control.onchange = () => {
      filter[key] = control.value;
      load();
    };
    return h("label", {}, h("span", "caption", labelOf(key)), control);
  });
  await load();
  return {
    element: h("div", "screen", heading(title), h("div", "filters", ...labelled), results),
    update() {
      const isStale = (state.records[0]?.id ?? 0) !== loadedId && Date.now() - loadedAt > RELOAD_GAP_MS;
      // Someone who has paged back is not thrown to the top by a new photo.
      if (isStale && !results.querySelector(".is-paged")) load();
    },
  };
}
