// The row of recent photos under the stage.

import { arrange, h } from "../dom.js";
import { fileName } from "../format.js";
import { drawUpright, thumbnailOf } from "../thumbnails.js";
import { badge } from "../widgets.js";

/** @param {(photo: Upload) => void} choose */
export function createStrip(choose) {
  const element = h("div", { className: "strip pans", role: "group", ariaLabel: "Recent photos" });
  /** @type {Map<number, HTMLElement>} */
  let tiles = new Map();
  /** @type {WeakMap<Element, Upload>} */
  const photoOf = new WeakMap();

  // Only tiles that are scrolled into view fetch their thumbnail.
  const watcher = new IntersectionObserver(
    (entries) =>
      entries.forEach(async ({ target, isIntersecting }) => {
        const photo = photoOf.get(target);
        const small = photo && isIntersecting && (await thumbnailOf(photo));
        if (!small) return;
        target.firstElementChild?.replaceWith(drawUpright(small, 1));
        watcher.unobserve(target);
      }),
    { root: element, rootMargin: "0px 300px" },
  );

  /** @param {Upload} photo */
  function createTile(photo) {
    const name = fileName(photo.path ?? photo.original);
    const kind = photo.type === "Other" ? "File" : photo.type;
    const mark = photo.cut_off ? badge("cut off", "bad") : photo.type !== "JPEG" && badge(kind);
    const properties = { className: "tile", title: name, ariaLabel: name, tabIndex: -1, onclick: () => choose(photo) };
    const tile = h("button", properties, h("span", "face", kind), h("span", "name", name), mark);
    photoOf.set(tile, photo);
    watcher.observe(tile);
    return tile;
  }

  return {
    element,
    /** @param {Upload[]} photos @param {Upload | undefined} shown */
    update(photos, shown) {
      const before = tiles;
      tiles = new Map(photos.map((photo) => [photo.id, before.get(photo.id) ?? createTile(photo)]));
      for (const [id, tile] of before) if (!tiles.has(id)) watcher.unobserve(tile);
      arrange(element, [...tiles.values()]);
      for (const [id, tile] of tiles) {
        if (id === shown?.id && !tile.ariaCurrent) tile.scrollIntoView({ inline: "nearest", block: "nearest" });
        tile.ariaCurrent = id === shown?.id ? "true" : null;
      }
    },
    close: () => watcher.disconnect(),
  };
}
