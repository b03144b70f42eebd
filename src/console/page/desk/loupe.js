// One shot, large, with all that it takes to judge it. Live and Photos both show theirs in this.

import { get } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { clock } from "../format.js";
import { recall, remember } from "../preferences.js";
import { badge, iconButton } from "../widgets.js";
import { playMemo, pressOnShot } from "./actions.js";
import { details } from "./details.js";
import { isFullScreen, setFullScreen } from "./full-screen.js";
import { histogram } from "./levels.js";
import { fetchPicture } from "./pictures.js";
import { createStars, rate, ratingOf } from "./ratings.js";
import { Stage } from "./stage.js";
import { memoOf } from "./tile.js";

/** From here on there is room for the details beside the picture. */
const WIDE = "(min-width: 1100px)";

export class Loupe {
  /** @type {Shot | undefined} */
  shot;
  /** @type {Exposure | null} */
  #exposure = null;
  /** The picture that the histogram is of. @type {HTMLImageElement | null} */
  #measured = null;
  /** The frame that is likely to be next. @type {number | null} */
  #nextPicture = null;
  #caption = h("div", "about");
  #levels = h("div", "levels");
  #facts = h("div", "stack");
  #details = h("section", { className: "details pans", ariaLabel: "Details", tabIndex: 0 }, this.#levels, this.#facts);
  #stars = createStars((rating) => this.shot && rate(this.shot, rating, this.#onChange));
  #memo = iconButton("memo", "Play the voice memo", () => this.shot && playMemo(this.shot));
  #zoom = iconButton("zoom", "Zoom", () => this.stage.toggleZoom());
  #highlights = iconButton("sun", "Blown highlights", () => this.stage.toggleHighlights());
  #info = iconButton("info", "Histogram, exposure and files", () => this.#toggleDetails());
  #onChange;

  /** @param {() => void} onChange must call `show` again @param {Child[]} controls of the screen's own */
  constructor(onChange, ...controls) {
    this.#onChange = onChange;
    this.stage = new Stage(onChange);
    this.#details.hidden = (recall("details") ?? (matchMedia(WIDE).matches ? "on" : "off")) === "off";
    const full = iconButton("expand", "Full screen", () => setFullScreen(!isFullScreen()));
    const tools = h("div", "tools", this.#memo, this.#highlights, this.#info, this.#zoom, full);
    const bar = h("div", "bar", this.#caption, h("div", "own", ...controls), this.#stars.element, tools);
    this.element = h("div", "loupe", h("div", "view", this.stage.element, this.#details), bar);
  }

  /**
   * Cheap for the shot that is shown already. It settles once a new picture is on screen.
   * @param {Shot} shot @param {Shot} [next] fetched ahead
   */
  async show(shot, next) {
    const isAnother = shot.id !== this.shot?.id || shot.picture !== this.shot.picture;
    this.shot = shot;
    if (isAnother) this.#loadExposure(shot.picture);
    const shown = isAnother && this.stage.show(shot);
    const nextPicture = next?.picture ?? null;
    if (this.stage.preview && nextPicture !== null && nextPicture !== this.#nextPicture) {
      fetchPicture((this.#nextPicture = nextPicture), "screen");
    }
    this.#draw(shot);
    await shown;
  }

  /** @param {number | null} record */
  async #loadExposure(record) {
    this.#exposure = null;
    // Why it cannot be had is what the stage says of the picture.
    const exposure = record === null ? null : await get(`records/${record}/exposure`).catch(() => null);
    if (!exposure || this.shot?.picture !== record) return;
    this.#exposure = exposure;
    this.#draw(this.shot);
  }

  /** @param {Shot} shot */
  #draw(shot) {
    const { stage } = this;
    const isCutOff = shot.files.some((file) => file.cut_off);
    const line = [this.#exposure?.summary, shot.camera, clock(shot.captured ?? shot.time)].filter(Boolean).join(" · ");
    redraw(this.#caption, [shot.name, shot.kinds, isCutOff, line], () => [
      h(
        "h2",
        {},
        shot.name,
        " ",
        shot.kinds && badge(shot.kinds),
        " ",
        isCutOff && badge("cut off: send it again", "bad"),
      ),
      h("p", "muted", line),
    ]);
    this.#stars.show(ratingOf(shot));
    this.#memo.hidden = !memoOf(shot);
    this.#zoom.disabled = !stage.preview && !stage.isZoomed;
    this.#zoom.ariaPressed = String(stage.isZoomed);
    this.#highlights.ariaPressed = String(stage.marksHighlights);
    this.#info.ariaPressed = String(!this.#details.hidden);
    if (this.#details.hidden) return;
    redraw(this.#facts, [{ ...shot, rating: 0 }, this.#exposure], () => details(shot, this.#exposure));
    if (this.#measured !== stage.preview) fill(this.#levels, stage.preview && histogram(stage.preview));
    this.#measured = stage.preview;
  }

  #toggleDetails() {
    this.#details.hidden = !this.#details.hidden;
    remember("details", this.#details.hidden ? "off" : "on");
    this.#onChange();
  }

  /** A picture that failed while the connection was lost gets another try. */
  retry() {
    if (this.shot && !this.stage.preview) this.stage.show(this.shot);
  }

  /** True if the arrow moved the zoomed picture, and so is no step. @param {Direction} direction @param {boolean} isShifted */
  pan(direction, isShifted) {
    const pans = this.stage.isZoomed && (isShifted || direction === "up" || direction === "down");
    if (pans) this.stage.pan(direction);
    return pans;
  }

  /** True if the key was used. @param {string} key @param {boolean} isShifted */
  press(key, isShifted) {
    if (key === "z" || key === "enter" || (key === "escape" && this.stage.isZoomed)) this.stage.toggleZoom();
    else if (key === "f" || (key === "escape" && isFullScreen())) setFullScreen(!isFullScreen());
    else if (key === "h") this.stage.toggleHighlights();
    else if (key === "i") this.#toggleDetails();
    else return pressOnShot(this.shot, key, isShifted, this.#onChange);
    return true;
  }

  clear() {
    this.shot = undefined;
    this.stage.clear();
    if (isFullScreen()) setFullScreen(false);
  }
}
