// The list of keys.

import { h } from "../dom.js";
import { group } from "../form.js";
import { isOwner } from "../state.js";
import { facts, openDialog } from "../widgets.js";

/** @param {string} title @param {[keys: string, effect: string | false][]} keys */
const section = (title, keys) => group(title, facts(keys));

export function showKeys() {
  const owner = isOwner();
  const lists = [
    section("Looking", [
      ["← →", "The next frame; while zoomed, at the same spot"],
      ["Z, Enter", "Zoom in and out"],
      ["Shift ←↑↓→", "Move the zoomed picture"],
      ["H", "Blown highlights"],
      ["I", "Histogram, exposure and files"],
      ["F", "Full screen"],
      ["L", "Live: follow the latest again"],
      ["V", "Play the voice memo"],
    ]),
    section("Picking", [
      ["0 to 5", "Stars"],
      ["S", owner && "Send to a destination; with Shift, choose it"],
      ["D", "Download; with Shift, the preview"],
      ["C", owner && "Copy the path"],
      ["P", "Slideshow"],
    ]),
    section("Photos", [
      ["G", "The grid, from anywhere"],
      ["Enter, Esc", "Open the frame; back to the grid"],
      ["Home, End", "The first and the last"],
      ["/", "Search by name"],
    ]),
    section("Screens", [
      ["1 to 9", owner && "Home, Sessions, Live, History, Gaps, Users, Cameras, Settings, Delivery"],
      ["Shift 1 to 9", owner && "The same, where digits give stars"],
      ["↑ ↓", owner && "Between Home, Sessions and Live"],
      ["B", "Black out the screen"],
    ]),
  ];
  openDialog("Keys", h("div", { className: "key-list", tabIndex: 0 }, ...lists)).classList.add("wide");
}
