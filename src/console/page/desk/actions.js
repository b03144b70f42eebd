// Getting a shot out: download it, copy its path, send it, hear its memo.

import { call, download, get, request, routeOf, save } from "../api.js";
import { Row, openForm, select } from "../form.js";
import { recall, remember } from "../preferences.js";
import { isOwner, state } from "../state.js";
import { attempt, copy, toast } from "../widgets.js";
import { fetchPicture } from "./pictures.js";
import { rate } from "./ratings.js";
import { memoOf } from "./tile.js";

const player = new Audio();

/** The file that is shown, or else the clip. @param {Shot} shot */
const mainFile = (shot) =>
  shot.files.find((file) => file.record === shot.picture) ??
  shot.files.find((file) => file.photo_type !== "Other") ??
  shot.files[0];

/** @param {ShotFile} file */
export function downloadFile(file) {
  toast(`Downloading ${file.name}`);
  return download(`records/${file.record}/file`, file.name);
}

/** @param {Shot} shot */
export async function downloadPreview(shot) {
  if (shot.picture === null) throw new Error(`${shot.name} has no preview`);
  save(await fetchPicture(shot.picture, "screen"), `${shot.name}-preview.jpg`);
}

/** @param {ShotFile} file */
export const copyPath = (file) => copy(file.path ?? "", `Copied the path of ${file.name}`);

/** Stops the one that plays, if one does. @param {Shot} shot */
export async function playMemo(shot) {
  if (!player.paused) return player.pause();
  const memo = memoOf(shot);
  if (!memo) throw new Error(`${shot.name} has no voice memo`);
  const sound = await (await request(`records/${memo.record}/file`)).blob();
  URL.revokeObjectURL(player.src);
  player.src = URL.createObjectURL(new Blob([sound], { type: memo.media_type }));
  await player.play().catch((cause) => Promise.reject(new Error(`this browser cannot play ${memo.name}`, { cause })));
  toast(`Playing ${memo.name}`);
}

/** The destination is asked for once, and then remembered. @param {Shot} shot @param {boolean} mustAsk */
export async function send(shot, mustAsk) {
  /** @type {Destination[]} */
  const destinations = await get("destinations");
  if (destinations.length === 0) throw new Error("there is no destination yet; add one under Delivery");
  /** @param {string} destination */
  const sendTo = async (destination) => {
    await call("POST", `${routeOf("shots", shot.id)}/send`, { destination });
    remember("destination", destination);
  };
  /** @param {string} destination */
  const confirm = (destination) => toast(`${shot.name} is queued for ${destination}`);
  const usual = destinations.find(({ name }) => name === recall("destination"))?.name;
  if (usual && !mustAsk) return sendTo(usual).then(() => confirm(usual));
  const field = {
    key: "destination",
    label: "Destination",
    help: "From now on, S sends there. Shift and S asks again.",
  };
  const row = new Row(field, usual ?? destinations[0].name, select(destinations.map(({ name }) => [name, name])));
  const submit = () => sendTo(row.value);
  openForm(`Send ${shot.name}`, { rows: [row], verb: "Send", submit, afterwards: () => confirm(row.value) });
}

/**
 * The keys that act on one shot, in the grid as on the large picture. True if it was one of them.
 * @param {Shot | undefined} shot @param {string} key @param {boolean} isShifted @param {() => void} redraw
 */
export function pressOnShot(shot, key, isShifted, redraw) {
  /** @type {(shot: Shot) => unknown} */
  let action;
  // A slip from 5 to 6 must not leave the screen.
  if (/^\d$/.test(key) && !isShifted) action = (shot) => Number(key) <= 5 && rate(shot, Number(key), redraw);
  else if (key === "v") action = playMemo;
  else if (key === "s" && isOwner()) action = (shot) => send(shot, isShifted);
  else if (key === "c" && isOwner()) action = (shot) => copyPath(mainFile(shot));
  else if (key === "d" && state.caller?.can_download)
    action = isShifted ? downloadPreview : (shot) => downloadFile(mainFile(shot));
  else return false;
  if (shot) attempt(() => action(shot));
  return true;
}
