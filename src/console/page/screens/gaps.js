// Gaps: the frames to send again before leaving.

import { get } from "../api.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { badge, emptyState, facts } from "../widgets.js";
import { journalScreen } from "./journal.js";

/** @param {number} number */
const frame = (number) => String(number).padStart(4, "0");

/** @param {string[]} frames @param {string} tone */
const frameList = (frames, tone) =>
  frames.length > 0 && h("div", "chips", ...frames.map((text) => h("code", `frame ${tone}`, text)));

/** @param {Gaps} gaps */
function cameraCard({ host, user, login_prefix, lead, first, last, received, missing, cut_off }) {
  const toResend = missing.reduce((sum, range) => sum + range.last - range.first + 1, cut_off.length);
  const ranges = missing.map((range) => [...new Set([range.first, range.last])].map(frame).join("–"));
  return h(
    "article",
    "card",
    h(
      "header",
      {},
      h("h2", {}, host),
      toResend ? badge(`${toResend} to resend`, "warn") : badge("none missing", "good"),
    ),
    facts([
      ["Login", login_prefix ? `${user}/${login_prefix}` : user],
      ["Frames", h("code", {}, `${lead}${frame(first)} to ${frame(last)}`)],
      ["Received", counted(received, "frame")],
      ["Missing", frameList(ranges, "warn")],
      ["Cut off", frameList(cut_off.map(frame), "bad")],
    ]),
  );
}

export const gaps = () =>
  journalScreen("Gaps", async (query) => {
    /** @type {Gaps[]} */
    const cameras = await get("gaps", query);
    if (cameras.length === 0) {
      const advice = "Once photos arrive, the frame numbers that are missing show here for each camera.";
      return [emptyState("gaps", "No numbered frames", advice)];
    }
    const caveat =
      "Frames before a camera's first upload or after its last cannot be known. Deleted ones look missing.";
    return [h("div", "cards", ...cameras.map(cameraCard)), h("p", "muted", caveat)];
  });
