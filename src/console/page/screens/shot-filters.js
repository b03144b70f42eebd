// The filters above the contact sheet.

import { get } from "../api.js";
import { LEAST_RATINGS } from "../desk/ratings.js";
import { h } from "../dom.js";
import { offer, select } from "../form.js";
import { coalesced } from "../pace.js";
import { isOwner } from "../state.js";
import { iconButton } from "../widgets.js";

const RELOAD_GAP_MS = 5000;
/** @type {[value: string, label: string][]} */
const TYPES = [
  ["", "Any type"],
  ["JPEG", "JPEG"],
  ["RAW", "RAW"],
  ["HEIF", "HEIF"],
  ["Video", "Clips"],
];

/**
 * @param {Query} filter is changed in place
 * @param {() => void} onChange @param {() => void} onDone Enter or Escape gives the keys back to the grid
 */
export async function createShotFilters(filter, onChange, onDone) {
  const controls = {
    name: h("input", { type: "search", ariaLabel: "Search by name", placeholder: "Search" }),
    job: h("select", { ariaLabel: "Job" }),
    day: h("input", { type: "date", ariaLabel: "Day" }),
    camera: h("select", { ariaLabel: "Camera" }),
    min_rating: Object.assign(select(LEAST_RATINGS), { ariaLabel: "Rating" }),
    type: Object.assign(select(TYPES), { ariaLabel: "Type" }),
  };
  async function loadChoices() {
    /** @type {[Job[], string[]]} */
    const [jobs, cameras] = await Promise.all([isOwner() ? get("jobs") : [], get("shot-cameras", { job: filter.job })]);
    offer(
      controls.job,
      "All jobs",
      jobs.reverse().map(({ name }) => [name, name]),
      filter.job,
    );
    offer(
      controls.camera,
      "All cameras",
      cameras.map((label) => [label, label]),
      filter.camera,
    );
    controls.job.hidden = jobs.length === 0;
  }
  await loadChoices();
  let isClosed = false;
  const reload = coalesced(async () => isClosed || loadChoices(), RELOAD_GAP_MS);

  for (const [key, control] of Object.entries(controls)) {
    Object.assign(control, { name: key, value: filter[key] ?? "" });
    control.oninput = () => {
      filter[key] = control.value;
      if (key === "job") loadChoices().catch(reload);
      onChange();
    };
    control.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== "Escape") return;
      event.preventDefault();
      onDone();
    };
  }
  const element = h("div", { className: "shot-filters", role: "search" }, ...Object.values(controls));
  /** A phone has no room to show them all the time. @param {boolean} isShown */
  const unfold = (isShown) => (toggle.ariaExpanded = String(element.classList.toggle("is-unfolded", isShown)));
  const toggle = iconButton("filter", "Filters", () => unfold(toggle.ariaExpanded !== "true"));
  toggle.classList.add("unfolds");
  unfold(Object.entries(filter).some(([key, value]) => value && key !== "job"));
  return {
    element,
    toggle,
    reload,
    search() {
      unfold(true);
      controls.name.focus();
      controls.name.select();
    },
    close: () => (isClosed = true),
  };
}
