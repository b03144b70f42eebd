// How soon Live shows a 24-megapixel photo on a phone at 40 Mbit/s, and what an open page costs the uploads.
// Run it with `benches/live`.

import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { BODIES } from "../tests/console/browser/exif.js";
import { shoot } from "../tests/console/browser/pictures.js";
import { Camdrop, PHONE, launchBrowser } from "../tests/console/browser/rig.js";

const LINK_BYTES_PER_SECOND = 40e6 / 8;
const GIGABIT_BYTES_PER_SECOND = 112e6;
const [FRAMES, FRAME_GAP_MS] = [15, 2000];
const RAW_BYTES = 25 << 20;
const [PACED_ROUNDS, PACED_PHOTOS] = [3, 12];
/** The least that counts as sharp. */
const SHARP_PIXELS = 1400;

const camdrop = new Camdrop(mkdtempSync(join(process.env.WORK ?? ".", "live-")));
const browser = await launchBrowser();

/** @param {number[]} values */
const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];

/** Notes when each shot first stands sharp on the stage, and counts the bytes that the page is sent. */
async function openLive() {
  const page = await browser.newPage(PHONE);
  const seen = { bytes: 0, sharpAt: /** @type {Map<string, number>} */ (new Map()) };
  await page.goto(camdrop.url);
  await page.getByRole("link", { name: "Live" }).tap();
  await page.locator(".live").waitFor();
  await page.exposeFunction("noteSharp", (/** @type {string} */ name, /** @type {number} */ time) => {
    if (!seen.sharpAt.has(name)) seen.sharpAt.set(name, time);
  });
  await page.evaluate(`new MutationObserver(() => {
    const image = document.querySelector(".stage img");
    if (image?.naturalWidth >= ${SHARP_PIXELS}) requestAnimationFrame(() => noteSharp(image.alt, Date.now()));
  }).observe(document.querySelector(".print"), { childList: true })`);
  const network = await page.context().newCDPSession(page);
  network.on("Network.loadingFinished", ({ encodedDataLength }) => (seen.bytes += encodedDataLength));
  await network.send("Network.enable");
  const link = { offline: false, latency: 5, downloadThroughput: LINK_BYTES_PER_SECOND, uploadThroughput: -1 };
  await network.send("Network.emulateNetworkConditions", link);
  return { page, seen };
}

/** On Linux each thread has a priority of its own. */
async function lowerBrowserPriority() {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  for (const thread of processInfo.flatMap(({ id }) => readdirSync(`/proc/${id}/task`))) {
    try {
      setPriority(Number(thread), constants.priority.PRIORITY_LOW);
    } catch (error) {
      if (existsSync(`/proc/${thread}`)) throw error;
    }
  }
}

try {
  const picture = await shoot(browser, 1, { side: 6000, grain: 64 });
  camdrop.writeUser("jane", "password=pw\n");
  await camdrop.serve();
  const camera = await camdrop.connect("jane:pw");
  const { port } = await camdrop.call("GET", "status");
  let number = 1000;
  /** @param {"JPG" | "NEF"} extension @returns {[name: string, bytes: Buffer]} */
  const nextFile = (extension) => {
    const { jpeg, raw } = picture.frame(++number, BODIES.left);
    return [`DSC_${number}.${extension}`, extension === "JPG" ? jpeg : Buffer.concat([raw], RAW_BYTES)];
  };

  /** @param {string} title @param {"JPG" | "NEF"} extension @param {number} frames @param {number} gapMs */
  const watch = async (title, extension, frames, gapMs) => {
    const { page, seen } = await openLive();
    /** @type {Map<string, number>} */
    const storedAt = new Map();
    for (let frame = 0; frame < frames; frame++) {
      const [gap, [name, bytes]] = [setTimeout(gapMs), nextFile(extension)];
      await camera.store(name, bytes);
      storedAt.set(name.slice(0, -4), Date.now());
      await gap;
    }
    await page.close();
    const delays = [...storedAt].map(([name, time]) => (seen.sharpAt.get(name) ?? Infinity) - time);
    console.log(
      `${title}: ${delays.filter(Number.isFinite).length} of ${frames} sharp; from 226 to sharp, median ` +
        `${median(delays)} ms, worst ${Math.max(...delays)} ms; ${(seen.bytes / 1e6).toFixed(1)} MB sent to the page`,
    );
  };
  await watch(
    `JPEG of ${(picture.jpeg.length / 1e6).toFixed(1)} MB, no preview, every 2 s`,
    "JPG",
    FRAMES,
    FRAME_GAP_MS,
  );
  await watch("RAW with an embedded preview, every 0.8 s", "NEF", 5, 800);

  /** Seconds for a burst at a gigabit camera's pace. */
  const burst = async () => {
    const files = Array.from({ length: PACED_PHOTOS }, () => nextFile("JPG"));
    const workerData = { port, files, bytesPerSecond: GIGABIT_BYTES_PER_SECOND };
    const [seconds] = await once(new Worker(new URL("live-burst.js", import.meta.url), { workerData }), "message");
    return Number(seconds);
  };
  const bursts = async () => {
    const times = [];
    for (let round = 0; round < PACED_ROUNDS; round++) times.push(await burst());
    return median(times);
  };
  // These come first, so that none of them pays for pictures that an open page has asked for.
  const closed = await bursts();
  console.log(`${PACED_PHOTOS} of those JPEGs at 112 MB/s, no page open: ${closed.toFixed(2)} s`);
  /** @param {string} title @param {number} time */
  const compare = (title, time) => console.log(`  ${title}: ${time.toFixed(2)} s, ${(time / closed).toFixed(3)} times`);
  await openLive();
  compare("Live open in a browser on this same machine", await bursts());
  await lowerBrowserPriority();
  compare("the same with the browser at the lowest priority, as if on a phone", await bursts());
} finally {
  await Promise.all([browser.close(), camdrop.kill()]);
  rmSync(camdrop.home, { recursive: true });
}
