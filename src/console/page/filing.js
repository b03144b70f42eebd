// Help with lay-outs: variables to tap, and where a photo would land.

import { ApiError, call, get, isNotFound } from "./api.js";
import { fill, h } from "./dom.js";
import { belowRoot } from "./format.js";
import { state } from "./state.js";
import { button, messageOf, sentence } from "./widgets.js";

/** @typedef {import("./form.js").Row} Row */

const SAMPLE = "DSC_0001.NEF";
const TYPING_PAUSE_MS = 120;

/** Each goes in at the caret of whichever row was used last. @param {Variable[]} variables @param {Row[]} rows */
export function variableChips(variables, rows) {
  let target = rows[0];
  for (const row of rows) row.control.addEventListener("focus", () => (target = row));
  const help = h("p", "help", "Tap a variable to insert it.");
  const chips = variables.map((variable) => {
    const text = `%${variable.name}%`;
    const insert = () => {
      const input = /** @type {HTMLInputElement} */ (target.control);
      input.setRangeText(text, input.selectionStart ?? 0, input.selectionEnd ?? 0, "end");
      input.focus();
      target.enter(input.value);
      help.textContent = `${text} is ${variable.help}`;
    };
    return Object.assign(button(text, insert, "chip"), { title: variable.help });
  });
  return h("div", "variables", h("div", { className: "chips", role: "group", ariaLabel: "Variables" }, ...chips), help);
}

/** Photo variables come from the latest photo, while its file is there. @param {Values} upload */
async function ask(upload) {
  /** @type {Upload[]} */
  const recent = await get("recent", { count: "20" });
  const record = recent.find(({ type, outcome }) => outcome === "new" && type !== "Other")?.id;
  /** @param {number} [record] @returns {Promise<{ path: string }>} */
  const preview = (record) => call("POST", "preview", { ...upload, path: SAMPLE, record });
  return preview(record).catch((error) => (record && isNotFound(error) ? preview() : Promise.reject(error)));
}

/** Where a photo of this user's would land, below the root. @param {string} login @param {string} [address] */
export const examplePath = async (login, address) =>
  belowRoot((await ask({ login, address })).path, state.status?.root);

/** @param {Row[]} rows followed as they are typed in @param {() => Values} describe the upload to ask about */
export function landingPreview(rows, describe) {
  const path = h("output");
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  /** @type {Row | undefined} */
  let atFault;
  let latest = 0;
  const show = async () => {
    const turn = ++latest;
    const answer = await ask(describe()).catch((/** @type {unknown} */ error) => ({ error }));
    if (turn !== latest) return;
    atFault?.complain("");
    atFault = undefined;
    if ("path" in answer) {
      const below = belowRoot(answer.path, state.status?.root);
      return fill(path, h("span", "muted", answer.path.slice(0, -below.length)), below);
    }
    const row = rows.find((row) => answer.error instanceof ApiError && row.key === answer.error.field);
    row?.complain(messageOf(answer.error));
    atFault = row;
    fill(
      path,
      h("span", "muted", row ? "nowhere, until the marked field is right" : sentence(messageOf(answer.error))),
    );
  };
  for (const row of rows) {
    row.control.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(show, TYPING_PAUSE_MS);
    });
  }
  show();
  return h("div", "preview", h("span", "caption", `${SAMPLE} would land at`), path);
}
