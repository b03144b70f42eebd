// The large picture of the Live screen, and its zoom.

import { isNotFound, request } from "../api.js";
import { fill, h, icon } from "../dom.js";
import { fileName } from "../format.js";
import { drawUpright, thumbnailOf } from "../thumbnails.js";
import { messageOf, sentence } from "../widgets.js";

/** On a slow link the thumbnail stands in after this long; on a fast one nothing flickers. */
const STAND_IN_MS = 250;
const DRAG_PIXELS = 4;

export class Stage {
  /** @param {() => void} onZoom */
  constructor(onZoom) {
    this.element = h("div", "stage");
    this.onZoom = onZoom;
    /** @type {HTMLImageElement | null} */
    this.picture = null;
    this.isZoomed = false;
    /** When a thumbnail is due, counted from the first photo of a burst; 0 while nothing is loading. */
    this.standInAt = 0;
    this.loading = new AbortController();
    this.followPointer();
  }

  /** A click zooms; a mouse drags the zoomed picture, as a finger does by itself. */
  followPointer() {
    let dragged = 0;
    this.element.onpointerdown = () => (dragged = 0);
    this.element.onpointermove = (event) => {
      if (event.pointerType !== "mouse" || event.buttons !== 1 || !this.isZoomed) return;
      dragged += Math.hypot(event.movementX, event.movementY);
      this.element.scrollBy(-event.movementX, -event.movementY);
    };
    this.element.onclick = (event) => dragged < DRAG_PIXELS && this.toggleZoom(event);
  }

  /** To one pixel of the photo for each of the screen, and at least double. @param {MouseEvent} [click] */
  toggleZoom(click) {
    const { picture, element } = this;
    if (!picture) return;
    const box = element.getBoundingClientRect();
    const fit = Math.min(box.width / picture.naturalWidth, box.height / picture.naturalHeight);
    const scale = Math.max(1 / devicePixelRatio, 2 * fit);
    this.setZoomed(!this.isZoomed);
    picture.style.width = this.isZoomed ? `${picture.naturalWidth * scale}px` : "";
    // The point that was clicked comes to the middle.
    const across = click ? click.clientX - box.x - box.width / 2 : 0;
    const down = click ? click.clientY - box.y - box.height / 2 : 0;
    element.scrollLeft = (element.scrollWidth - box.width) / 2 + (across * scale) / fit;
    element.scrollTop = (element.scrollHeight - box.height) / 2 + (down * scale) / fit;
    this.onZoom();
  }

  /** @param {boolean} isZoomed */
  setZoomed(isZoomed) {
    this.isZoomed = isZoomed;
    this.element.classList.toggle("pans", isZoomed);
  }

  /** @param {Direction} direction */
  pan(direction) {
    const [across, down] = { up: [0, -1], down: [0, 1], left: [-1, 0], right: [1, 0] }[direction];
    this.element.scrollBy((across * this.element.clientWidth) / 4, (down * this.element.clientHeight) / 4);
  }

  /** @param {HTMLElement | null} content */
  put(content) {
    if (this.picture) URL.revokeObjectURL(this.picture.src);
    this.picture = content instanceof HTMLImageElement ? content : null;
    this.standInAt = 0;
    this.setZoomed(false);
    fill(this.element, content);
    this.onZoom();
  }

  /** Gives up the picture that is being loaded. */
  cancel() {
    this.loading.abort();
    this.loading = new AbortController();
    return this.loading.signal;
  }

  /** @param {Upload} photo */
  async show(photo) {
    const signal = this.cancel();
    const name = fileName(photo.path ?? photo.original);
    /** @param {string} remark */
    const showNamed = async (remark) => {
      const small = await thumbnailOf(photo);
      const face = small ? drawUpright(small, 1) : icon("file");
      if (!signal.aborted) this.put(h("div", "empty", face, h("h2", {}, name), h("p", {}, remark)));
    };
    if (photo.type !== "JPEG") return showNamed("Received. Only JPEGs are shown large.");

    let isSettled = false;
    this.standInAt ||= performance.now() + STAND_IN_MS;
    setTimeout(async () => {
      const small = isSettled || signal.aborted ? null : await thumbnailOf(photo);
      if (!isSettled && !signal.aborted) this.put(small ? drawUpright(small, 1) : h("p", "empty", "Loading…"));
    }, this.standInAt - performance.now());
    const picture = h("img", { alt: name, draggable: false });
    try {
      picture.src = URL.createObjectURL(await (await request(`records/${photo.id}/picture`, { signal })).blob());
      // A browser may decline to decode a very large picture ahead of time, and still show it.
      await picture.decode().catch((error) => picture.naturalWidth || Promise.reject(error));
      signal.throwIfAborted();
      isSettled = true;
      this.put(picture);
    } catch (error) {
      isSettled = true;
      const isDamaged = picture.src !== "";
      URL.revokeObjectURL(picture.src);
      if (isNotFound(error)) await showNamed("The file has been moved, or is not a JPEG inside.");
      else await showNamed(isDamaged ? "This browser cannot read the picture." : sentence(messageOf(error)));
    }
  }
}
