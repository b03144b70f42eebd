// Photos: the contact sheet of a job or a day, oldest first so that nothing moves when a shot arrives.

import { call, get, given } from "../api.js";
import { pressOnShot } from "../desk/actions.js";
import { Grid } from "../desk/grid.js";
import { Loupe } from "../desk/loupe.js";
import { ShotList } from "../desk/shots.js";
import { fill, h } from "../dom.js";
import { counted } from "../format.js";
import { isOwner, isPhotoNews, state } from "../state.js";
import { attempt, button, confirmed, emptyState, iconButton, openDialog } from "../widgets.js";
import { createShotFilters } from "./shot-filters.js";
import { askForSlideshow } from "./slideshow.js";

/** Kept while another screen is shown. @type {Query} */
let filter = {};
/** The job that ran when the filter was last set to it. @type {string | undefined} */
let filteredJob;
let selectedId = "";

/** @param {number} total */
async function writeSidecars(total) {
  const consequence =
    `Each of the ${counted(total, "shot")} shown that has stars gets an XMP file beside it, which Lightroom and ` +
    "Photo Mechanic read. No photo is changed, nor another program's sidecar.";
  if (!(await confirmed("Write sidecars?", consequence, "Write", "primary"))) return;
  /** @type {{ written: number, unchanged: number, skipped: string[] }} */
  const { written, unchanged, skipped } = await call("POST", "sidecars", given(filter));
  const summary = `${written} written, ${unchanged} up to date, ${skipped.length} skipped.`;
  openDialog("Sidecars", h("p", {}, summary), ...skipped.map((line) => h("p", "caution", line)));
}

/** @param {string} record whose shot to open, if one is named @returns {Promise<View>} */
export async function photos(record) {
  const job = state.status?.job ?? "";
  if (job !== filteredJob) [filter, filteredJob, selectedId] = [{ job }, job, ""];
  if (record) {
    /** @type {Shot} */
    const shot = await get(`records/${record}/shot`);
    [filter, selectedId] = [{ job: shot.job ?? "" }, shot.id];
  }
  let list = await loadList();
  /** Where the selection is. Its shot is missing for a moment after a long jump. */
  let index = 0;
  /** @type {Shot | undefined} */
  let selected;
  let isOpen = record !== "";
  let [step, knownTotal] = [1, 0];

  async function loadList() {
    const fresh = new ShotList({ ...filter }, false, update);
    fresh.around = selectedId;
    await fresh.load();
    fresh.around = "";
    return fresh;
  }

  /** Takes up the shot that was selected before, or else the newest. */
  function begin() {
    const earlier = list.indexOf(list.shots.find(({ id }) => id === selectedId));
    knownTotal = list.total;
    select(earlier < 0 ? list.total - 1 : earlier);
  }

  async function applyFilter() {
    const wanted = JSON.stringify(filter);
    const fresh = await loadList();
    if (wanted !== JSON.stringify(filter)) return;
    list.close();
    list = grid.list = fresh;
    begin();
  }

  /** @param {number} wanted */
  function select(wanted) {
    const next = Math.max(0, Math.min(list.total - 1, wanted));
    [step, index, selected] = [next < index ? -1 : 1, next, list.at(next)];
    draw();
    grid.reveal(index);
    grid.draw();
  }

  /** The list has been loaded again. */
  function update() {
    // New shots scroll into sight, but not under someone who is working through the grid by keyboard.
    const followsEnd = !isOpen && list.total > knownTotal && grid.isAtEnd && document.activeElement !== grid.element;
    knownTotal = list.total;
    const found = list.indexOf(selected);
    index = Math.max(0, found < 0 ? Math.min(index, list.total - 1) : found);
    // A shot that has left the filter gives way to the next; one that is only scrolled away stays selected.
    selected = list.at(index) ?? (list.total ? selected : undefined);
    draw();
    if (followsEnd) grid.reveal(list.total - 1);
  }

  function draw() {
    selectedId = selected?.id ?? selectedId;
    isOpen &&= list.total > 0;
    [sheet.hidden, loupe.element.hidden, grid.element.hidden] = [isOpen, !isOpen, list.total === 0];
    count.textContent = counted(list.total, "shot");
    place.textContent = `${index + 1} of ${list.total}`;
    const isFiltered = Object.values(filter).some(Boolean);
    const [title, advice] = isFiltered
      ? ["No shot fits", "Try another job, day, camera or rating."]
      : ["No photos yet", "Every shot appears here as it arrives."];
    fill(none, list.total === 0 && emptyState("grid", title, advice));
    grid.select(selected);
    if (!isOpen) return;
    list.cover(index - 10, index + 10);
    if (selected) loupe.show(selected, list.at(index + step));
  }

  /** @param {boolean} wanted */
  function setOpen(wanted) {
    isOpen = wanted;
    if (!isOpen) loupe.clear();
    select(index);
    (isOpen ? element.closest("main") : grid.element)?.focus();
  }

  const grid = new Grid(list, (shot) => {
    index = list.indexOf(shot);
    setOpen(true);
  });
  const [count, place, none] = [h("span", { className: "muted", role: "status" }), h("span", "muted place"), h("div")];
  const loupe = new Loupe(
    () => queueMicrotask(draw),
    place,
    iconButton("grid", "Back to the grid", () => setOpen(false)),
  );
  const filters = await createShotFilters(
    filter,
    () => attempt(applyFilter),
    () => (grid.element.hidden ? element.closest("main") : grid.element)?.focus(),
  );
  const actions = h(
    "div",
    "actions",
    filters.toggle,
    iconButton("play", "Slideshow", () => askForSlideshow(filter)),
    isOwner() && button("Sidecars", () => writeSidecars(list.total), "quiet"),
    isOwner() && iconButton("share", "Share", () => (location.hash = "share")),
  );
  const top = h("header", "heading", h("div", "title", h("h1", {}, "Photos"), count), actions);
  const sheet = h("div", "contact-sheet", top, filters.element, none, grid.element);
  const element = h("div", "desk", sheet, loupe.element);
  let hasBegun = false;

  return {
    element,
    update() {
      if (!hasBegun) begin();
      hasBegun = true;
    },
    hear(event) {
      if (!isPhotoNews(event)) return;
      if (event.kind === "reload") [loupe, grid].forEach((part) => part.retry());
      list.reload();
      filters.reload();
    },
    move(direction, isShifted) {
      if (isOpen && loupe.pan(direction, isShifted)) return;
      if (isOpen && (direction === "up" || direction === "down")) return setOpen(false);
      if (!isOpen) grid.element.focus();
      select(index + { left: -1, right: 1, up: -grid.columns, down: grid.columns }[direction]);
    },
    press(key, isShifted) {
      const page = grid.columns * grid.rows;
      const jump = { home: 0, end: list.total - 1, pageup: index - page, pagedown: index + page }[key];
      if (jump !== undefined) select(jump);
      else if (key === "p") askForSlideshow(filter);
      // After a long jump the picture on screen is not yet the selected one, and must not get its stars.
      else if (isOpen && selected && loupe.press(key, isShifted)) return true;
      else if (key === " ") setOpen(!isOpen);
      else if (isOpen && (key === "escape" || key === "g")) setOpen(false);
      else if (!isOpen && (key === "enter" || key === "z")) setOpen(true);
      else if (key === "/") {
        setOpen(false);
        filters.search();
      } else return pressOnShot(selected, key, isShifted, draw);
      return true;
    },
    close() {
      list.close();
      loupe.clear();
      grid.close();
      filters.close();
    },
  };
}
