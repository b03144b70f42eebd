// Stars: shown at once, and saved in the order in which they were given.

import { call, routeOf } from "../api.js";
import { h } from "../dom.js";
import { createQueue } from "../pace.js";
import { state } from "../state.js";
import { messageOf, toast } from "../widgets.js";

const inOrder = createQueue(1);
/** Stars that the page's lists may not have yet, by shot. @type {Map<string, { rating: number, isSaved: boolean }>} */
const recent = new Map();

/** Call it before a list is asked for, and its result once that has come: the list has what was saved before. */
export function expectList() {
  const saved = [...recent].filter(([, given]) => given.isSaved);
  return () => saved.forEach(([id, given]) => recent.get(id) === given && recent.delete(id));
}

/** @param {Shot} shot */
export const ratingOf = (shot) => recent.get(shot.id)?.rating ?? shot.rating;

/** @param {Shot} shot @param {number} rating @param {() => void} redraw */
export function rate(shot, rating, redraw) {
  if (!state.caller?.can_rate) return toast("This link cannot give stars", "bad");
  const given = { rating, isSaved: false };
  recent.set(shot.id, given);
  redraw();
  inOrder(async () => {
    try {
      await call("POST", `${routeOf("shots", shot.id)}/rating`, { rating });
      shot.rating = rating;
      given.isSaved = true;
    } catch (error) {
      toast(`The stars of ${shot.name} were not saved: ${messageOf(error)}`, "bad");
      if (recent.get(shot.id) === given) recent.delete(shot.id);
      redraw();
    }
  });
}

/** Five stars to touch. Touching the last one that is lit puts them all out. @param {(rating: number) => void} give */
export function createStars(give) {
  let shown = 0;
  const stars = [1, 2, 3, 4, 5].map((rating) => {
    const ariaLabel = rating === 1 ? "1 star" : `${rating} stars`;
    const onclick = () => give(rating === shown ? 0 : rating);
    return h("button", { type: "button", ariaLabel, onclick, disabled: !state.caller?.can_rate }, "★");
  });
  return {
    element: h("div", { className: "stars", role: "group", ariaLabel: "Rating" }, ...stars),
    /** @param {number} rating */
    show(rating) {
      shown = rating;
      stars.forEach((star, index) => (star.ariaPressed = String(index < rating)));
    },
  };
}

/** For a filter. @type {[value: string, label: string][]} */
export const LEAST_RATINGS = [
  ["", "Any rating"],
  ["1", "★ and up"],
  ["2", "★★ and up"],
  ["3", "★★★ and up"],
  ["4", "★★★★ and up"],
  ["5", "★★★★★"],
];
