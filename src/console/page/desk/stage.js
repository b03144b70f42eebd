// The large picture, and its zoom.

import { fill, h, icon } from "../dom.js";
import { pause } from "../pace.js";
import { messageOf, sentence } from "../widgets.js";
import { highlightMask } from "./levels.js";
import { loadImage } from "./pictures.js";
import { isClip } from "./tile.js";

/** On a slow link the thumbnail stands in after this long; on a fast one nothing flickers. */
const STAND_IN_MS = 120;
const DRAG_PIXELS = 4;
/** Below these, the best picture in a file looks soft at screen size, and when zoomed. */
const [SMALL_PREVIEW_SIDE, SMALL_ZOOM_SIDE] = [1000, 2000];

/** @param {HTMLImageElement} image */
const longSide = (image) => Math.max(image.naturalWidth, image.naturalHeight);

/** A small picture that is blown up looks out of focus. @param {HTMLImageElement} image @param {number} least */
const cautionFor = (image, least) =>
  longSide(image) < least ? `Only ${longSide(image)} pixels across: too few to judge focus` : "";

export class Stage {
  isZoomed = false;
  marksHighlights = false;
  /** The screen-size picture of the shot, once it is here. @type {HTMLImageElement | null} */
  preview = null;
  /** What is on screen: that, a stand-in, or the largest picture. @type {HTMLImageElement | null} */
  #image = null;
  /** @type {Shot | undefined} */
  #shot;
  /** Counts what was asked for, so that a picture that comes late is dropped. */
  #turn = 0;
  /** The point in the middle of the zoom, as shares of width and height. It carries over from frame to frame. */
  #spot = [0.5, 0.5];
  /** Of the last largest picture. The next frame is enlarged to it while its own is on the way. */
  #largestSide = 0;
  #print = h("div", "print");
  #frame = h("div", "viewport", this.#print);
  #note = h("p", { className: "note", role: "status" });
  element = h("div", "stage", this.#frame, this.#note);
  #onChange;

  /** @param {() => void} onChange the picture has arrived, or the zoom has changed */
  constructor(onChange) {
    this.#onChange = onChange;
    const frame = this.#frame;
    let dragged = 0;
    // A click zooms; a mouse drags the zoomed picture, as a finger does by itself.
    frame.onpointerdown = () => (dragged = 0);
    frame.onpointermove = (event) => {
      if (event.pointerType !== "mouse" || event.buttons !== 1 || !this.isZoomed) return;
      dragged += Math.hypot(event.movementX, event.movementY);
      frame.scrollBy(-event.movementX, -event.movementY);
    };
    frame.onclick = (event) => dragged < DRAG_PIXELS && this.toggleZoom(event);
  }

  /** @param {string} text empty for none */
  say(text) {
    this.#note.textContent = text;
  }

  /** @param {Shot} shot */
  async show(shot) {
    const [turn, record] = [++this.#turn, shot.picture];
    [this.#shot, this.preview] = [shot, null];
    if (record === null)
      return this.#explain(shot, isClip(shot) ? "A clip. It is not played here." : "It holds no picture.");
    let isSettled = false;
    const isAwaited = () => turn === this.#turn && !isSettled;
    pause(STAND_IN_MS).then(async () => {
      if (!isAwaited()) return;
      this.say("Loading…");
      // The frame before must not pass for this one.
      this.#print.replaceChildren();
      const small = await loadImage(record, "thumbnail", "").catch(() => null);
      if (small && isAwaited()) this.#put(small);
    });
    try {
      const preview = await loadImage(record, "screen", shot.name).finally(() => (isSettled = true));
      if (turn !== this.#turn) return;
      this.preview = preview;
      this.say(cautionFor(preview, SMALL_PREVIEW_SIDE));
      this.#put(preview);
      this.#onChange();
      if (this.isZoomed) await this.#enlarge();
    } catch (error) {
      if (turn === this.#turn) this.#explain(shot, sentence(messageOf(error)));
    }
  }

  /** @param {Shot} shot @param {string} remark why there is no picture */
  #explain(shot, remark) {
    this.#rememberSpot();
    this.#image = null;
    this.say("");
    const name = shot.files.find((file) => file.photo_type !== "Other")?.name ?? shot.files[0]?.name ?? shot.name;
    fill(this.#print, h("div", "empty", icon(isClip(shot) ? "clip" : "file"), h("h2", {}, name), h("p", {}, remark)));
    this.#fit();
    this.#onChange();
  }

  async #enlarge() {
    const [turn, shot] = [this.#turn, this.#shot];
    if (!shot?.picture) return;
    this.say("Loading full size…");
    // Someone who is stepping quickly should not set off a large download for every frame.
    await pause(STAND_IN_MS);
    if (turn !== this.#turn || !this.isZoomed) return;
    try {
      const largest = await loadImage(shot.picture, "full", shot.name);
      if (turn !== this.#turn || !this.isZoomed) return;
      this.#largestSide = longSide(largest);
      this.say(cautionFor(largest, SMALL_ZOOM_SIDE));
      this.#put(largest);
    } catch (error) {
      if (turn === this.#turn && this.isZoomed) this.say(`Only the preview, enlarged: ${messageOf(error)}`);
    }
  }

  /** @param {HTMLImageElement} image */
  #put(image) {
    this.#rememberSpot();
    this.#image = image;
    fill(this.#print, image, this.marksHighlights && this.preview && highlightMask(this.preview));
    this.#fit();
  }

  #rememberSpot() {
    const [frame, print] = [this.#frame, this.#print];
    if (!frame.classList.contains("pans")) return;
    // A side that fits on the screen says nothing about where to look.
    if (print.offsetWidth > frame.clientWidth)
      this.#spot[0] = (frame.scrollLeft + frame.clientWidth / 2) / print.offsetWidth;
    if (print.offsetHeight > frame.clientHeight)
      this.#spot[1] = (frame.scrollTop + frame.clientHeight / 2) / print.offsetHeight;
  }

  /** The scale at which the whole picture fits. @param {HTMLImageElement} image */
  #fittingScale = (image) =>
    Math.min(this.#frame.clientWidth / image.naturalWidth, this.#frame.clientHeight / image.naturalHeight);

  /** Zoomed is one pixel of the photo for each of the screen, and at least double. */
  #fit() {
    const [frame, image] = [this.#frame, this.isZoomed ? this.#image : null];
    frame.classList.toggle("pans", image !== null);
    frame.tabIndex = image ? 0 : -1;
    if (!image) return this.#print.removeAttribute("style");
    const actual = Math.max(1, this.#largestSide / longSide(image)) / devicePixelRatio;
    const scale = Math.max(actual, 2 * this.#fittingScale(image));
    const [width, height] = [image.naturalWidth * scale, image.naturalHeight * scale];
    Object.assign(this.#print.style, { width: `${width}px`, height: `${height}px` });
    frame.scrollTo(this.#spot[0] * width - frame.clientWidth / 2, this.#spot[1] * height - frame.clientHeight / 2);
  }

  /** @param {MouseEvent} [click] its point comes to the middle */
  toggleZoom(click) {
    const { preview } = this;
    if (!preview && !this.isZoomed) return;
    if (preview && click && !this.isZoomed) {
      const [box, scale] = [this.#frame.getBoundingClientRect(), this.#fittingScale(preview)];
      this.#spot = [
        0.5 + (click.clientX - box.x - box.width / 2) / (preview.naturalWidth * scale),
        0.5 + (click.clientY - box.y - box.height / 2) / (preview.naturalHeight * scale),
      ];
    }
    this.isZoomed = !this.isZoomed;
    if (preview) {
      this.say(cautionFor(preview, SMALL_PREVIEW_SIDE));
      this.#put(preview);
    } else this.#fit();
    if (this.isZoomed) this.#enlarge();
    this.#onChange();
  }

  toggleHighlights() {
    this.marksHighlights = !this.marksHighlights;
    if (this.#image && this.preview) this.#put(this.#image);
    this.#onChange();
  }

  /** @param {Direction} direction */
  pan(direction) {
    const [across, down] = { up: [0, -1], down: [0, 1], left: [-1, 0], right: [1, 0] }[direction];
    this.#frame.scrollBy((across * this.#frame.clientWidth) / 4, (down * this.#frame.clientHeight) / 4);
  }

  clear() {
    this.#turn++;
    [this.#shot, this.preview, this.#image, this.isZoomed] = [undefined, null, null, false];
    this.say("");
    this.#print.replaceChildren();
    this.#fit();
  }
}
