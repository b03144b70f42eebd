// The contact sheet. Only the rows in sight exist, so 20,000 shots cost what 50 do.

import { arrange, h } from "../dom.js";
import { Tile } from "./tile.js";

const GAP = 8;
const LABEL_HEIGHT = 26;
/** The narrowest that a tile gets, on a phone and elsewhere. */
const [PHONE_WIDTH, WIDTH] = [104, 184];
const PHONE_SHEET_WIDTH = 600;
/** Rows that are drawn beyond each edge. */
const SPARE_ROWS = 1;

export class Grid {
  columns = 1;
  #rowHeight = 1;
  #sheet = h("div");
  /** @type {Map<string, Tile>} */
  #tiles = new Map();
  #selectedId = "";
  #resizes = new ResizeObserver(() => this.draw());
  #open;

  /** @param {import("./shots.js").ShotList} list @param {(shot: Shot) => void} open */
  constructor(list, open) {
    this.list = list;
    this.#open = open;
    this.element = h("div", { className: "grid pans", role: "listbox", ariaLabel: "Shots", tabIndex: 0 }, this.#sheet);
    this.element.onscroll = () => this.draw();
    this.#resizes.observe(this.element);
  }

  /** Whole rows in sight. */
  get rows() {
    return Math.max(1, Math.floor(this.element.clientHeight / this.#rowHeight));
  }

  get isAtEnd() {
    return this.element.scrollTop + this.element.clientHeight >= this.element.scrollHeight - GAP;
  }

  /** Gives the width of a column, gap included. */
  #layOut() {
    const room = this.element.clientWidth - GAP;
    const [columnsBefore, rowHeightBefore] = [this.columns, this.#rowHeight];
    const topRow = this.element.scrollTop / rowHeightBefore;
    this.columns = Math.max(1, Math.floor(room / ((room < PHONE_SHEET_WIDTH ? PHONE_WIDTH : WIDTH) + GAP)));
    const columnWidth = room / this.columns;
    this.#rowHeight = Math.round((columnWidth - GAP) * 0.75) + LABEL_HEIGHT + GAP;
    this.#sheet.style.height = `${Math.ceil(this.list.total / this.columns) * this.#rowHeight + GAP}px`;
    // The same shots stay in sight when a phone is turned.
    if (this.columns !== columnsBefore || this.#rowHeight !== rowHeightBefore) {
      this.element.scrollTop = ((topRow * columnsBefore) / this.columns) * this.#rowHeight;
    }
    return columnWidth;
  }

  draw() {
    const { element, list } = this;
    if (element.clientWidth === 0) return;
    const columnWidth = this.#layOut();
    const first = Math.max(0, Math.floor(element.scrollTop / this.#rowHeight) - SPARE_ROWS) * this.columns;
    const end = Math.min(list.total, first + (this.rows + 2 + 2 * SPARE_ROWS) * this.columns);
    list.cover(first, end - 1);
    const before = this.#tiles;
    this.#tiles = new Map();
    for (let index = first; index < end; index++) {
      const shot = list.at(index);
      if (!shot) continue;
      const tile = before.get(shot.id) ?? new Tile(shot, true);
      tile.update(shot, shot.id === this.#selectedId);
      Object.assign(tile.element, { ariaPosInSet: `${index + 1}`, ariaSetSize: `${list.total}` });
      tile.element.onclick = () => this.#open(tile.shot);
      Object.assign(tile.element.style, {
        left: `${GAP + (index % this.columns) * columnWidth}px`,
        top: `${GAP + Math.floor(index / this.columns) * this.#rowHeight}px`,
        width: `${columnWidth - GAP}px`,
        height: `${this.#rowHeight - GAP}px`,
      });
      this.#tiles.set(shot.id, tile);
    }
    arrange(
      this.#sheet,
      [...this.#tiles.values()].map((tile) => tile.element),
    );
    for (const tile of this.#tiles.values()) tile.loadFace();
    const selected = this.#tiles.get(this.#selectedId)?.element;
    if (selected) element.setAttribute("aria-activedescendant", selected.id);
    else element.removeAttribute("aria-activedescendant");
  }

  /** @param {Shot | undefined} shot */
  select(shot) {
    this.#selectedId = shot?.id ?? "";
    this.draw();
  }

  /** Scrolls no further than it must. @param {number} index */
  reveal(index) {
    const { element } = this;
    if (element.clientWidth === 0) return;
    this.#layOut();
    const top = Math.floor(index / this.columns) * this.#rowHeight;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + this.#rowHeight + GAP - element.clientHeight));
  }

  retry() {
    for (const tile of this.#tiles.values()) tile.forgetFailure();
  }

  close() {
    this.#resizes.disconnect();
  }
}
