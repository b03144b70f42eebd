// Live: the latest photo, of every session or of one.

import { h, redraw } from "../dom.js";
import { belowRoot, clock, size } from "../format.js";
import { state } from "../state.js";
import { forgetThumbnailsBefore } from "../thumbnails.js";
import { badge, button, emptyState, iconButton } from "../widgets.js";
import { Stage } from "./stage.js";
import { createStrip } from "./strip.js";

/** A shot's RAW, sound and sidecar must not push its JPEG off the stage. */
const FILES_PER_SHOT = 4;

/** The latest record of each file that is still there, newest first. */
function receivedFiles() {
  const seen = new Set();
  return state.records.filter(({ path, renamed_from, outcome }) => {
    if (!path || ["fragment", "failed", "shorter"].includes(outcome)) return false;
    const isLatest = !seen.has(path);
    seen.add(path).add(renamed_from);
    return isLatest && outcome !== "deleted";
  });
}

/**
 * Cameras reconnect all the time, so a client is its user and address, less the other sessions seen to share them.
 * @param {Session} client
 */
function photosOf(client) {
  const others = new Set();
  /** @param {Session | Upload} other */
  const isAlike = (other) => other.address === client.address && other.user === client.user;
  return () => {
    const now = state.sessions.find((session) => session.serial === client.serial);
    client = now ?? client;
    for (const session of now ? state.sessions : [])
      if (session !== now && isAlike(session)) others.add(session.serial);
    return receivedFiles().filter((photo) => isAlike(photo) && !others.has(photo.session));
  };
}

/** An iPhone has no full screen for pages, so the frame is hidden either way. @param {boolean} isFull */
async function setFullScreen(isFull) {
  document.body.classList.toggle("full", isFull);
  if (isFull && document.fullscreenEnabled) await document.documentElement.requestFullscreen();
  else if (document.fullscreenElement) await document.exitFullscreen();
}

document.addEventListener("fullscreenchange", () => {
  document.body.classList.toggle("full", document.fullscreenElement !== null);
});

/** @param {Upload} photo */
function describe({ path, original, cut_off, user, host, size: bytes, time }) {
  return [
    h(
      "h2",
      {},
      belowRoot(path ?? original, state.status?.root),
      " ",
      cut_off && badge("cut off: send it again", "bad"),
    ),
    h("p", "muted", [host, user, size(bytes), clock(time)].join(" · ")),
  ];
}

/** @param {string} serial of the one session to show; empty for all @returns {View} */
export function live(serial) {
  const client = state.sessions.find((session) => String(session.serial) === serial);
  const listPhotos = client ? photosOf(client) : receivedFiles;
  /** @type {Upload | undefined} */
  let shown;
  let isFollowing = true;
  let wasLive = true;

  /** @param {Upload | undefined} photo none to follow the latest again */
  function choose(photo) {
    isFollowing = !photo;
    if (stage.isZoomed) stage.toggleZoom();
    present(photo ?? shown);
    update();
  }

  /** @param {Upload | undefined} photo */
  function present(photo) {
    if (photo && photo.id !== shown?.id) stage.show(photo);
    shown = photo;
  }

  /** @param {Upload[]} photos */
  const latestOf = (photos) => photos.slice(0, FILES_PER_SHOT).find(({ type }) => type === "JPEG") ?? photos.at(0);

  function update() {
    const photos = listPhotos();
    // A picture that failed while the connection was lost gets another try.
    if (shown && !wasLive && state.link === "live" && !stage.picture) stage.show(shown);
    wasLive = state.link === "live";
    // Nothing replaces a photo whose focus is being checked.
    if (isFollowing && !stage.isZoomed) present(latestOf(photos));
    element.classList.toggle("is-empty", !shown);
    redraw(caption, shown, () => (shown ? describe(shown) : []));
    strip.update(photos, shown);
    latest.hidden = isFollowing;
    forgetThumbnailsBefore(state.records.at(-1)?.id ?? 0);
    const choices = [...(client ? [client] : []), ...state.sessions.filter((other) => other.serial !== client?.serial)];
    const labels = choices.map(({ serial, host }) => [String(serial), `#${serial} ${host}`]);
    redraw(source, labels, () =>
      [["", "All sessions"], ...labels].map(([value, label], index) =>
        h("option", { value, selected: index === (client ? 1 : 0) }, label),
      ),
    );
  }

  const stage = new Stage(() => {
    zoom.disabled = !stage.picture;
    zoom.ariaPressed = String(stage.isZoomed);
    // Catches up with what arrived during the zoom.
    queueMicrotask(() => element.isConnected && update());
  });
  const strip = createStrip(choose);
  const caption = h("div", "about");
  const source = h("select", { ariaLabel: "Show photos from" });
  source.onchange = () => (location.hash = `live/${source.value}`);
  const latest = button("Latest", () => choose(undefined), "primary");
  const zoom = iconButton("zoom", "Zoom", () => stage.toggleZoom());
  const full = iconButton("expand", "Full screen", () => setFullScreen(!document.body.classList.contains("full")));
  const waiting = client ? `Waiting for a photo from ${client.host}` : "Waiting for the first photo";
  const empty = emptyState("live", waiting, "Each JPEG appears here as it arrives. Tap it to check focus.");
  const bar = h("div", "bar", caption, h("div", "actions", source, latest, zoom, full));
  const element = h("div", "live", empty, stage.element, bar, strip.element);

  return {
    element,
    update,
    move(direction) {
      if (stage.isZoomed) return stage.pan(direction);
      if (direction === "up" || direction === "down") return void (location.hash = "sessions");
      const photos = listPhotos();
      const index = photos.findIndex((photo) => photo.id === shown?.id) + (direction === "right" ? 1 : -1);
      const isBackAtLatest = direction === "left" && (index < 0 || photos[index] === latestOf(photos));
      if (index < photos.length) choose(isBackAtLatest ? undefined : photos[index]);
    },
    press(key) {
      if (key === "z" || key === "enter" || (key === "escape" && stage.isZoomed)) stage.toggleZoom();
      else if (key === "f" || (key === "escape" && document.body.classList.contains("full"))) full.click();
      else if (key === "l") choose(undefined);
      else return false;
      return true;
    },
    close() {
      stage.cancel();
      stage.put(null);
      strip.close();
      if (document.body.classList.contains("full")) setFullScreen(false);
    },
  };
}
