// Small upright pictures, from what the camera embedded, so that the strip never fetches a large file.

import { isNotFound, request } from "./api.js";
import { h } from "./dom.js";

const LONGEST_SIDE = 320;
/** A JPEG without a thumbnail is fetched whole only up to this size. */
const SMALL_FILE_BYTES = 500_000;

/** For each EXIF orientation, where the stored picture's x and y axes point. */
const AXES = [
  [1, 0, 0, 1],
  [-1, 0, 0, 1],
  [-1, 0, 0, -1],
  [1, 0, 0, -1],
  [0, 1, 1, 0],
  [0, 1, -1, 0],
  [0, -1, -1, 0],
  [0, -1, 1, 0],
];

/** @param {ImageBitmap | HTMLCanvasElement} source @param {number} orientation */
export function drawUpright(source, orientation) {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(source.width, source.height));
  const [width, height] = [source.width * scale, source.height * scale].map(Math.ceil);
  const [a, b, c, d] = AXES[orientation - 1] ?? AXES[0];
  const canvas = h("canvas", a ? { width, height } : { width: height, height: width });
  const context = canvas.getContext("2d");
  context?.setTransform(a, b, c, d, canvas.width / 2, canvas.height / 2);
  context?.drawImage(source, -width / 2, -height / 2, width, height);
  return canvas;
}

/** @param {Upload} photo */
async function load(photo) {
  /** @param {string} part */
  const find = (part) =>
    request(`records/${photo.id}/${part}`).catch((error) => (isNotFound(error) ? null : Promise.reject(error)));
  const isSmallJpeg = photo.type === "JPEG" && photo.size <= SMALL_FILE_BYTES;
  const response = (await find("thumbnail")) ?? (isSmallJpeg ? await find("picture") : null);
  // What cannot be decoded gets a named tile, like a file that has no thumbnail.
  const bitmap = response && (await createImageBitmap(await response.blob()).catch(() => null));
  if (!response || !bitmap) return null;
  const canvas = drawUpright(bitmap, Number(response.headers.get("Camdrop-Orientation") ?? 1));
  bitmap.close();
  return canvas;
}

/** @type {Map<number, Promise<HTMLCanvasElement | null>>} */
const loaded = new Map();

/** Null if it has none, or for now if the server cannot be reached. @param {Upload} photo */
export function thumbnailOf(photo) {
  const forget = () => (loaded.delete(photo.id), null);
  const thumbnail = loaded.get(photo.id) ?? load(photo).catch(forget);
  loaded.set(photo.id, thumbnail);
  return thumbnail;
}

/** @param {number} oldestId */
export function forgetThumbnailsBefore(oldestId) {
  for (const id of loaded.keys()) if (id < oldestId) loaded.delete(id);
}
