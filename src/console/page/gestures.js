// Arrow keys and swipes, as one kind of input.

const SWIPE_PIXELS = 56;

/** @type {Record<string, Direction | undefined>} */
const ARROWS = { ArrowUp: "up", ArrowDown: "down", ArrowLeft: "left", ArrowRight: "right" };

/** @param {Event} event @param {string} selector */
const isWithin = (event, selector) => event.target instanceof Element && event.target.closest(selector) !== null;

/**
 * @param {(direction: Direction, isShifted: boolean) => boolean} move
 * @param {(key: string, isShifted: boolean) => boolean} press
 */
export function listenToKeys(move, press) {
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.altKey || event.metaKey || isWithin(event, "input, select, dialog")) return;
    if (["Enter", " "].includes(event.key) && isWithin(event, "a, button, summary")) return;
    const direction = ARROWS[event.key];
    // The row of digits goes by its place, since Shift, or a French keyboard, gives those keys other signs.
    const digit = event.key === "/" ? undefined : /^Digit(\d)$/.exec(event.code)?.[1];
    const key = digit ?? event.key.toLowerCase();
    if (direction ? move(direction, event.shiftKey) : press(key, event.shiftKey)) event.preventDefault();
  });
}

/**
 * A swipe pulls the next thing in, so one to the left is the right arrow.
 * @param {HTMLElement} area scrolls up and down @param {(direction: Direction) => void} move
 */
export function listenToSwipes(area, move) {
  /** @type {{ x: number, y: number, isAtTop: boolean, isAtBottom: boolean } | null} */
  let start = null;
  /** @param {TouchEvent} event */
  const begin = (event) => {
    const isMagnified = (visualViewport?.scale ?? 1) > 1;
    const touch = event.touches.length === 1 && !isMagnified && !isWithin(event, ".pans") && event.touches[0];
    const isAtBottom = area.scrollTop + area.clientHeight >= area.scrollHeight - 1;
    start = touch ? { x: touch.clientX, y: touch.clientY, isAtTop: area.scrollTop <= 0, isAtBottom } : null;
  };
  area.addEventListener("touchstart", begin, { passive: true });
  area.addEventListener("touchend", (event) => {
    const touch = event.changedTouches[0];
    if (!start || !touch) return;
    const [across, down] = [touch.clientX - start.x, touch.clientY - start.y];
    if (Math.abs(across) > Math.max(SWIPE_PIXELS, Math.abs(down))) move(across < 0 ? "right" : "left");
    // While there is more to scroll to, that is what the swipe was for.
    else if (down < -SWIPE_PIXELS && start.isAtBottom) move("down");
    else if (down > SWIPE_PIXELS && start.isAtTop) move("up");
  });
}
