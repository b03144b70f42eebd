// The histogram and the blown highlights, worked out from the picture on screen.

import { h } from "../dom.js";

/** A channel at this level has no detail left. JPEG's rounding keeps some pure whites below 255. */
const BLOWN_LEVEL = 253;
const HISTOGRAM_SAMPLE_SIDE = 480;
const MASK_SIDE = 1600;
const HISTOGRAM_HEIGHT = 96;

/** Unsmoothed, since averaging would hide small highlights. @param {HTMLImageElement} image @param {number} side */
function pixelsOf(image, side) {
  const scale = Math.min(1, side / Math.max(image.naturalWidth, image.naturalHeight));
  const [width, height] = [image.naturalWidth, image.naturalHeight].map((length) => Math.ceil(length * scale));
  const canvas = h("canvas", { width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  pen.imageSmoothingEnabled = false;
  pen.drawImage(image, 0, 0, width, height);
  return { canvas, pen, pixels: pen.getImageData(0, 0, width, height) };
}

/** @param {Uint8ClampedArray} data @param {number} at */
const isBlown = (data, at) => Math.max(data[at], data[at + 1], data[at + 2]) >= BLOWN_LEVEL;

/** Red where a channel is blown, and clear elsewhere. @param {HTMLImageElement} image */
export function highlightMask(image) {
  const { canvas, pen, pixels } = pixelsOf(image, MASK_SIDE);
  const { data } = pixels;
  for (let at = 0; at < data.length; at += 4) {
    data[at + 3] = isBlown(data, at) ? 255 : 0;
    data[at] = 255;
    data[at + 1] = data[at + 2] = 0;
  }
  pen.putImageData(pixels, 0, 0);
  return Object.assign(canvas, { className: "blown", role: "img", ariaLabel: "Blown highlights" });
}

/** @param {HTMLImageElement} image */
export function histogram(image) {
  const { data } = pixelsOf(image, HISTOGRAM_SAMPLE_SIDE).pixels;
  const channels = [0, 1, 2].map(() => new Uint32Array(256));
  let blown = 0;
  for (let at = 0; at < data.length; at += 4) {
    for (let channel = 0; channel < 3; channel++) channels[channel][data[at + channel]]++;
    if (isBlown(data, at)) blown++;
  }
  const canvas = h("canvas", { width: 256, height: HISTOGRAM_HEIGHT, role: "img", ariaLabel: "Histogram" });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  // A spike at either end must not flatten all the rest.
  const tallest = Math.max(1, ...channels.flatMap((counts) => [...counts.subarray(2, BLOWN_LEVEL)]));
  pen.globalCompositeOperation = "lighter";
  channels.forEach((counts, channel) => {
    pen.fillStyle = ["#b03030", "#209030", "#2040b0"][channel];
    counts.forEach((count, level) => pen.fillRect(level, HISTOGRAM_HEIGHT, 1, (-HISTOGRAM_HEIGHT * count) / tallest));
  });
  const percent = (400 * blown) / data.length;
  const share = blown === 0 ? "No highlights are" : percent < 0.1 ? "Under 0.1% is" : `${percent.toFixed(1)}% is`;
  return h("figure", "histogram", canvas, h("figcaption", "caption", `${share} blown in the preview`));
}
