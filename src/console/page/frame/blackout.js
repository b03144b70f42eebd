// A black screen, for a dark theatre or a flat battery.

import { h } from "../dom.js";

export const isBlackedOut = () => document.querySelector(".blackout") !== null;

/** @param {() => void} onChange called when it begins, and when it ends */
export function blackOut(onChange) {
  const hint = h("p", {}, "Photos still arrive. Tap or press a key to wake.");
  const cover = h("dialog", { className: "blackout", ariaLabel: "Screen blacked out" }, hint);
  /** @param {Event} event */
  const wake = (event) => {
    event.preventDefault();
    if (event instanceof KeyboardEvent && event.repeat) return;
    cover.close();
    cover.remove();
    onChange();
  };
  Object.assign(cover, { onclick: wake, onkeydown: wake, oncancel: wake });
  document.body.append(cover);
  cover.showModal();
  onChange();
}
