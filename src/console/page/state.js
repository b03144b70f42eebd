// What the server is doing, kept up to date. Events say when to ask again; a slow poll covers what has no event.

import { ApiError, get, request } from "./api.js";
import { coalesced, pause } from "./pace.js";

const POLL_MS = 2000;
const RETRY_MS = 1000;
/** The server is never silent for more than five seconds. */
const SILENCE_MS = 9000;
const REFRESH_GAP_MS = 200;
/** These come with every photo. The poll is soon enough for what they change, and spares the uploads. */
const FREQUENT_KINDS = ["progress", "transfer_started", "data_connected", "stored", "rated"];
/** The last three are all that a viewer hears. The page raises `reload` itself when it may have missed events. */
const PHOTO_KINDS = ["stored", "failed", "deleted", "rated", "missed", "shot", "gone", "reload"];

export const state = {
  /** @type {"connecting" | "live" | "lost" | "shut_down" | "denied"} */
  link: "connecting",
  /** Whose token the page has. @type {Caller | null} */
  caller: null,
  /** This and the rest are for the owner alone. @type {Status | null} */
  status: null,
  /** @type {Session[]} */
  sessions: [],
  /** @type {Warning[]} */
  warnings: [],
  /** @type {OutboxStatus | null} */
  outbox: null,
};

export const isOwner = () => state.caller?.is_owner === true;

/** Whether the history, or a shot in it, may have changed. @param {ServerEvent} event */
export const isPhotoNews = ({ kind, what }) => PHOTO_KINDS.includes(kind) || what === "history";

/** @type {{ update(): void, hear(event: ServerEvent): void }} */
let listener = { update() {}, hear() {} };
/** @type {AbortController | null} */
let following = null;

async function loadServer() {
  if (!isOwner() || !following) return;
  const answers = Promise.all([get("status"), get("sessions"), get("warnings"), get("outbox")]);
  [state.status, state.sessions, state.warnings, state.outbox] = await answers;
}

export const refresh = coalesced(() => loadServer().then(listener.update), REFRESH_GAP_MS);

/** Returns when the stream ends: true if a shutdown was its last event. @param {AbortSignal} stopped */
async function followEvents(stopped) {
  const connection = new AbortController();
  const cut = () => connection.abort();
  let watchdog = setTimeout(cut, SILENCE_MS);
  let lastKind = "";
  stopped.addEventListener("abort", cut);
  try {
    const { body } = await request("events?watching=true", { signal: connection.signal });
    const reader = /** @type {NonNullable<typeof body>} */ (body).pipeThrough(new TextDecoderStream()).getReader();
    state.caller = await get("caller");
    await loadServer();
    state.link = "live";
    listener.hear({ kind: "reload" });
    listener.update();
    for (let rest = "", chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(cut, SILENCE_MS);
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const event of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        lastKind = event.kind;
        listener.hear(event);
        if (!FREQUENT_KINDS.includes(lastKind)) refresh();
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
    listener.update();
    if (link === "denied") return;
    await pause(RETRY_MS);
  }
}

/** Ends every request that the page makes by itself. */
export function stopUpdates() {
  following?.abort();
  following = null;
}

/** @param {typeof listener} newListener */
export function startUpdates(newListener) {
  if (following) return;
  listener = newListener;
  following = new AbortController();
  const poll = setInterval(() => state.link === "live" && refresh(), POLL_MS);
  following.signal.addEventListener("abort", () => clearInterval(poll));
  keepFollowing(following.signal);
}
