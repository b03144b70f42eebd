// The row of recent shots under the large picture of Live.

import { arrange, h } from "../dom.js";
import { Tile } from "./tile.js";

/** @param {(shot: Shot) => void} choose */
export function createStrip(choose) {
  const element = h("div", { className: "strip pans", role: "listbox", ariaLabel: "Recent shots", tabIndex: 0 });
  /** @type {Map<string, Tile>} */
  let tiles = new Map();
  /** Only these fetch their picture. @type {Set<Element>} */
  const inSight = new Set();
  const loadFaces = () => tiles.forEach((tile) => inSight.has(tile.element) && tile.loadFace());
  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) inSight[isIntersecting ? "add" : "delete"](target);
      loadFaces();
    },
    { root: element, rootMargin: "0px 300px" },
  );

  /** @param {Shot} shot */
  function createTile(shot) {
    const tile = new Tile(shot, false);
    tile.element.onclick = () => choose(tile.shot);
    watcher.observe(tile.element);
    return tile;
  }

  return {
    element,
    /** @param {Shot[]} shots @param {Shot | undefined} shown */
    update(shots, shown) {
      const before = tiles;
      tiles = new Map(shots.map((shot) => [shot.id, before.get(shot.id) ?? createTile(shot)]));
      for (const [, tile] of [...before].filter(([id]) => !tiles.has(id))) {
        watcher.unobserve(tile.element);
        inSight.delete(tile.element);
      }
      arrange(
        element,
        [...tiles.values()].map((tile) => tile.element),
      );
      for (const shot of shots) {
        const [tile, isShown] = [tiles.get(shot.id), shot.id === shown?.id];
        const wasShown = tile?.element.ariaSelected === "true";
        tile?.update(shot, isShown);
        if (isShown && !wasShown) tile?.element.scrollIntoView({ inline: "nearest", block: "nearest" });
      }
      loadFaces();
    },
    retry: () => tiles.forEach((tile) => tile.forgetFailure()),
    close: () => watcher.disconnect(),
  };
}
