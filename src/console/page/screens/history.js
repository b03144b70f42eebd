// History: every upload, newest first.

import { get } from "../api.js";
import { h } from "../dom.js";
import { belowRoot, clock, fileName, size } from "../format.js";
import { state } from "../state.js";
import { badge, button, emptyState } from "../widgets.js";
import { journalScreen } from "./journal.js";

const PAGE = 100;
const COLUMNS = ["Time", "Original", "Camera", "User", "Size", "Outcome", "Stored as"];

/** @type {Record<string, string>} */
const TONES = { new: "good", completed: "good", numbered: "warn", replaced: "warn", fragment: "bad", failed: "bad" };

/** @param {Upload} record */
function row({ time, original, host, user, size: bytes, outcome, cut_off, path, cause }) {
  return h(
    "tr",
    {},
    h("td", "time", h("span", "muted", time.slice(0, 10)), " ", clock(time)),
    h("td", "original", fileName(original)),
    h("td", "camera", host),
    h("td", "user", user),
    h("td", "size", size(bytes)),
    h("td", "outcome", badge(outcome, cut_off ? "" : TONES[outcome]), " ", cut_off && badge("cut off", "bad")),
    h("td", "stored", path && h("code", {}, belowRoot(path, state.status?.root)), cause && h("p", {}, cause)),
  );
}

export const history = () =>
  journalScreen("History", async (query, isFiltered) => {
    const rows = h("tbody");
    /** @type {Record<string, string>} */
    const page = { ...query, count: String(PAGE) };
    const addPage = async () => {
      older.disabled = true;
      /** @type {Upload[]} */
      const records = await get("history", page).finally(() => (older.disabled = false));
      page.before = String(records[0]?.id);
      rows.append(...records.reverse().map(row));
      rows.classList.toggle("is-paged", rows.children.length > PAGE);
      older.hidden = records.length < PAGE;
    };
    const older = button("Show older", addPage);
    await addPage();
    if (!rows.hasChildNodes()) {
      return isFiltered
        ? [emptyState("history", "No upload fits", "Try another day, user or camera.")]
        : [emptyState("history", "No uploads yet", "Every upload is listed here, with where it went.")];
    }
    const head = h("thead", {}, h("tr", {}, ...COLUMNS.map((title) => h("th", { scope: "col" }, title))));
    return [h("div", "card flush", h("table", "history", head, rows)), older];
  });
