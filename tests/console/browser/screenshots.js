// Pictures of every screen, empty and busy, at both sizes: for looking over a change, and for the README.
// CAMDROP=target/debug/camdrop node tests/console/browser/screenshots.js FOLDER

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shoot } from "./pictures.js";
import { Camdrop, LAPTOP, PHONE, launchBrowser } from "./rig.js";

const SCREENS = ["home", "sessions", "live", "history", "gaps", "users", "cameras", "settings"];
/** Each is a screen, and the button that opens the dialog. */
const DIALOGS = [
  ["home", "Shut down"],
  ["home", "Doctor"],
  ["users", "Edit"],
  ["users", "Transcript"],
  ["cameras", "Add profile"],
  ["cameras", "Send to card"],
  ["sessions", "Name camera"],
];
const [LEFT, RIGHT] = ["127.0.0.20", "127.0.0.21"];

const folder = process.argv[2];
if (!folder) throw new Error("name the folder for the pictures");
const camdrop = new Camdrop(mkdtempSync(join(tmpdir(), "camdrop-")));
const browser = await launchBrowser();

/** @param {string} mood @param {string[][]} visits */
async function capture(mood, visits) {
  for (const [device, options] of Object.entries({ laptop: LAPTOP, phone: PHONE })) {
    const page = await browser.newPage(options);
    page.on("pageerror", console.error);
    await page.goto(camdrop.url);
    for (const [screen, button] of visits) {
      await page.goto(new URL(`/#${screen}`, camdrop.url).href);
      if (button) await page.getByRole("button", { name: button }).first().click();
      await page.getByText("Checking, with").waitFor({ state: "hidden" });
      // Nothing is asserted here; this only lets pictures and previews arrive.
      await page.waitForTimeout(500);
      await page.screenshot({ path: join(folder, `${device}-${mood}-${button ?? screen}.png`) });
      await page.keyboard.press("Escape");
    }
    await page.close();
  }
}

async function playJob() {
  camdrop.run("user", "add", "jane", "--password", "pw", "--home", "%datern%/%host%", "--log");
  camdrop.run("user", "add", "assistant", "--password", "pw", "--prefix", "%user%_");
  camdrop.run("host", "add", "Left body", LEFT);
  camdrop.run("host", "add", "Right body", RIGHT);
  camdrop.run("config", "set", "mirror", "Second copy");
  const network = ["--network-name", "Press", "--encryption", "wpa2", "--key", "long enough"];
  camdrop.run("profile", "add", "Stadium", "--adapter", "127.0.0.1", "--login", "jane", ...network);
  for (const frame of [4211, 4212, 4215, 4216, 4217, 4219, 4221, 4222, 4223, 4225]) {
    const { raw, jpeg } = await shoot(browser, frame, frame === 4222);
    const from = frame > 4219 ? LEFT : RIGHT;
    if (frame === 4219) await camdrop.upload("jane:pw", `DSC_${frame}.NEF`, raw, from);
    await camdrop.upload("jane:pw", `DSC_${frame}.JPG`, frame === 4212 ? jpeg.subarray(0, 50_000) : jpeg, from);
  }
  await camdrop.beginUpload("jane:wrong", "DSC_0001.JPG", "127.0.0.22").done;
  camdrop.beginUpload("jane:pw", "DSC_4226.NEF", LEFT, "--quote", "ALLO 24000000").input.write(Buffer.alloc(15e6));
  camdrop.beginUpload("assistant:pw", "MVI_0042.MOV", RIGHT).input.write(Buffer.alloc(8e6));
}

try {
  await camdrop.serve();
  camdrop.run("user", "remove", "camera");
  const screens = SCREENS.map((screen) => [screen]);
  await capture("empty", screens);
  await playJob();
  await capture("busy", [...screens, ...DIALOGS]);
} finally {
  await Promise.all([browser.close(), camdrop.kill()]);
  rmSync(camdrop.dir, { recursive: true });
}
