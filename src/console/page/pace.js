// Keeps bursts of events from becoming bursts of requests.

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * However often it is asked for, `load` runs once at a time, and once more after the last request.
 * @param {() => Promise<unknown>} load @param {number} gapMs the least time between two runs
 */
export function coalesced(load, gapMs) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      // Whether the server is lost is for the stream of events to say.
      await load().catch((error) => console.warn("An update failed:", error));
      await pause(gapMs);
    }
    isRunning = false;
  };
}

/** Runs tasks in their order, a few at a time. @param {number} atOnce */
export function createQueue(atOnce) {
  /** @type {(() => Promise<void>)[]} */
  const waiting = [];
  let running = 0;
  /** @param {() => Promise<void>} task must not fail */
  return async (task) => {
    waiting.push(task);
    if (running === atOnce) return;
    running++;
    for (let next; (next = waiting.shift());) await next();
    running--;
  };
}
