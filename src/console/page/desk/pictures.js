// Fetches pictures, and keeps the latest few of each size.

import { request } from "../api.js";
import { h } from "../dom.js";

/** That is about 5, 15, 6 and 30 MB. */
const KEPT = { thumbnail: 600, tile: 400, screen: 12, full: 3 };

/** @typedef {keyof typeof KEPT} Size */

/** The one used last is at the end. @type {Record<Size, Map<number, Promise<Blob>>>} */
const kept = { thumbnail: new Map(), tile: new Map(), screen: new Map(), full: new Map() };

/** @param {number} record @param {Size} size */
export const isKept = (record, size) => kept[size].has(record);

/** A failure is not kept, so that the next look tries again. @param {number} record @param {Size} size */
export function fetchPicture(record, size) {
  const pictures = kept[size];
  const picture =
    pictures.get(record) ?? request(`records/${record}/preview?size=${size}`).then((response) => response.blob());
  picture.catch(() => pictures.delete(record));
  pictures.delete(record);
  pictures.set(record, picture);
  for (const oldest of pictures.keys()) if (pictures.size > KEPT[size]) pictures.delete(oldest);
  return picture;
}

/** Decoded, so that showing it does not flicker. @param {number} record @param {Size} size @param {string} alt */
export async function loadImage(record, size, alt) {
  const image = h("img", { alt, draggable: false, src: URL.createObjectURL(await fetchPicture(record, size)) });
  try {
    await image.decode();
  } catch (cause) {
    // A browser may decline to decode a very large picture ahead of time, and still show it.
    if (!image.naturalWidth) throw new Error("the picture is damaged", { cause });
  } finally {
    URL.revokeObjectURL(image.src);
  }
  return image;
}
