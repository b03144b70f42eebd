// What the server is doing, kept up to date. Events say when to ask again; a slow poll covers what has no event.

import { ApiError, get, request } from "./api.js";

const POLL_MS = 2000;
const RETRY_MS = 1000;
/** The server is never silent for more than five seconds. */
const SILENCE_MS = 9000;
const REFRESH_GAP_MS = 150;
const KEPT_RECORDS = 300;
const FRESH_RECORDS = 20;

export const state = {
  /** @type {"connecting" | "live" | "lost" | "shut_down" | "denied"} */
  link: "connecting",
  /** @type {Status | null} */
  status: null,
  /** @type {Session[]} */
  sessions: [],
  /** @type {Warning[]} */
  warnings: [],
  /** Newest first. @type {Upload[]} */
  records: [],
};

let announce = () => {};
/** @type {AbortController | null} */
let following = null;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * However often it is asked for, `load` runs once at a time, and once more after the last request.
 * @param {() => Promise<void>} load
 */
function coalesced(load) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted && following) {
      isWanted = false;
      // Whether the server is lost is for the stream of events to say.
      await load().then(announce, (error) => console.warn("An update failed:", error));
      await pause(REFRESH_GAP_MS);
    }
    isRunning = false;
  };
}

async function loadServer() {
  [state.status, state.sessions, state.warnings] = await Promise.all([get("status"), get("sessions"), get("warnings")]);
}

/** @param {number} count @returns {Promise<Upload[]>} */
const recent = (count) => get("recent", { count: String(count) });

async function loadRecords() {
  const fresh = await recent(FRESH_RECORDS);
  const overlap = state.records.findIndex((record) => record.id === fresh.at(-1)?.id);
  if (fresh.length < FRESH_RECORDS) state.records = fresh;
  else if (overlap < 0) state.records = await recent(KEPT_RECORDS);
  else state.records = [...fresh, ...state.records.slice(overlap + 1)].slice(0, KEPT_RECORDS);
}

export const refresh = coalesced(loadServer);
const refreshRecords = coalesced(loadRecords);

/** Returns when the stream ends: true if a shutdown was its last event. @param {AbortSignal} stopped */
async function followEvents(stopped) {
  const connection = new AbortController();
  const cut = () => connection.abort();
  let watchdog = setTimeout(cut, SILENCE_MS);
  let lastKind = "";
  stopped.addEventListener("abort", cut);
  try {
    const { body } = await request("events", { signal: connection.signal });
    const reader = /** @type {NonNullable<typeof body>} */ (body).pipeThrough(new TextDecoderStream()).getReader();
    await Promise.all([loadServer(), loadRecords()]);
    state.link = "live";
    announce();
    for (let rest = "", chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(cut, SILENCE_MS);
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines.filter(Boolean)) {
        lastKind = JSON.parse(line).kind;
        if (["stored", "failed", "deleted", "missed"].includes(lastKind)) refreshRecords();
        refresh();
      }
    }
    return lastKind === "shut_down";
  } finally {
    clearTimeout(watchdog);
    stopped.removeEventListener("abort", cut);
    cut();
  }
}

/** @param {AbortSignal} stopped */
async function keepFollowing(stopped) {
  while (!stopped.aborted) {
    const link = await followEvents(stopped).then(
      (wasShutDown) => (wasShutDown ? "shut_down" : "lost"),
      (error) => (error instanceof ApiError && error.status === 401 ? "denied" : "lost"),
    );
    if (stopped.aborted) return;
    if (link !== "lost" || state.link !== "shut_down") state.link = link;
    announce();
    if (link === "denied") return;
    await pause(RETRY_MS);
  }
}

/** Ends every request that the page makes by itself. */
export function stopUpdates() {
  following?.abort();
  following = null;
}

/** @param {() => void} onChange */
export function startUpdates(onChange) {
  stopUpdates();
  announce = onChange;
  following = new AbortController();
  const poll = setInterval(() => state.link === "live" && refresh(), POLL_MS);
  following.signal.addEventListener("abort", () => clearInterval(poll));
  keepFollowing(following.signal);
}
