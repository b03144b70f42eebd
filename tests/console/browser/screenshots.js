// Pictures of every screen, empty and busy, at both sizes: for looking over a change, and for the README.
// CAMDROP=target/debug/camdrop node tests/console/browser/screenshots.js FOLDER [PATTERN, like phone-busy]

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shoot } from "./pictures.js";
import { Camdrop, LAPTOP, PHONE, launchBrowser } from "./rig.js";
import { DIALOGS, SCREENS, playJob, tour } from "./tour.js";

const [folder, pattern = ""] = process.argv.slice(2);
if (!folder) throw new Error("name the folder for the pictures");
const camdrop = new Camdrop(mkdtempSync(join(tmpdir(), "camdrop-")));
const browser = await launchBrowser();

/** @param {string} mood @param {string[][]} visits */
async function capture(mood, visits) {
  for (const [device, options] of Object.entries({ laptop: LAPTOP, phone: PHONE })) {
    const page = await browser.newPage(options);
    page.on("pageerror", console.error);
    await page.goto(camdrop.url);
    const wanted = visits.filter((visit) => new RegExp(pattern, "i").test([device, mood, ...visit].join("-")));
    await tour(page, wanted, async (name) => {
      // Nothing is asserted here; this only lets the sharper pictures arrive.
      await page.waitForTimeout(/^(live|photos)/.test(name) ? 3000 : 200);
      await page.screenshot({ path: join(folder, `${device}-${mood}-${name}.png`) });
    });
    await page.close();
  }
}

try {
  await camdrop.serve();
  await capture("empty", SCREENS);
  camdrop.run("user", "remove", "camera");
  const pictures = [];
  for (let seed = 1; seed <= 13; seed++)
    pictures.push(await shoot(browser, seed * 3, { isPortrait: seed % 5 === 0, side: 1620 }));
  await playJob(camdrop, pictures, 37);
  await capture("busy", [...SCREENS, ...DIALOGS]);
} finally {
  await Promise.all([browser.close(), camdrop.kill()]);
  rmSync(camdrop.home, { recursive: true });
}
