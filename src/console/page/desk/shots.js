// A window on the shots of a filter. It holds a few hundred, however many there are.

import { get } from "../api.js";
import { coalesced } from "../pace.js";
import { expectList } from "./ratings.js";

const RELOAD_GAP_MS = 60;
const FEWEST = 60;
const MOST = 1000;

export class ShotList {
  total = 0;
  /** Newest first, as the server gives them. @type {Shot[]} */
  shots = [];
  /** The shot to keep in the middle, wherever new ones push it; empty to go by `cover`. */
  around = "";
  /** How many are newer than the window. */
  #skip = 0;
  /** The index to have in the middle; null for the newest. @type {number | null} */
  #middle = null;
  #count = FEWEST;
  #isClosed = false;
  #isNewestFirst;

  /** @param {Query} query @param {boolean} isNewestFirst how indices run @param {() => void} onChange */
  constructor(query, isNewestFirst, onChange) {
    this.query = query;
    this.#isNewestFirst = isNewestFirst;
    this.reload = coalesced(async () => {
      if (!this.#isClosed) await this.load();
      if (!this.#isClosed) onChange();
    }, RELOAD_GAP_MS);
  }

  /** Turns an index into a count of newer shots, and back. @param {number} index */
  #flip = (index) => (this.#isNewestFirst ? index : this.total - 1 - index);

  /** @param {number} index @returns {Shot | undefined} none outside the window */
  at = (index) => this.shots[this.#flip(index) - this.#skip];

  /** -1 outside the window. @param {Shot | undefined} shot */
  indexOf(shot) {
    const place = this.shots.findIndex(({ id }) => id === shot?.id);
    return place < 0 ? -1 : this.#flip(place + this.#skip);
  }

  /** Moves the window, unless it has these already. @param {number} first @param {number} last */
  cover(first, last) {
    [first, last] = [Math.max(0, first), Math.min(this.total - 1, last)];
    this.#middle = Math.round((first + last) / 2);
    this.#count = Math.min(MOST, Math.max(FEWEST, 3 * (last - first + 1)));
    if (first <= last && !(this.at(first) && this.at(last))) this.reload();
  }

  async load() {
    const newer = this.#middle === null ? 0 : Math.max(0, this.#flip(this.#middle) - Math.floor(this.#count / 2));
    const forgetSavedStars = expectList();
    /** @type {ShotPage} */
    const page = await get("shots", { ...this.query, skip: `${newer}`, count: `${this.#count}`, around: this.around });
    [this.total, this.#skip, this.shots] = [page.total, page.skip, page.shots];
    forgetSavedStars();
  }

  close() {
    this.#isClosed = true;
  }
}
