// A short run in Firefox and in WebKit: every screen opens, and a photo arrives, stands upright, and is rated.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { firefox, webkit } from "./drivers.js";
import { BODIES } from "./exif.js";
import { Camdrop } from "./rig.js";
import { JANE, portrait, until } from "./scene.js";
import { SCREENS } from "./tour.js";

for (const [name, launch] of Object.entries({ Firefox: firefox, WebKit: webkit })) {
  test(`the page works in ${name}`, { timeout: 120_000 }, async (context) => {
    const camdrop = new Camdrop(mkdtempSync(join(tmpdir(), "camdrop-")));
    /** @type {(() => Promise<unknown>)[]} */
    const cleanUps = [() => camdrop.kill()];
    context.after(async () => {
      for (const cleanUp of cleanUps.reverse()) await cleanUp();
      rmSync(camdrop.home, { recursive: true, maxRetries: 10 });
    });
    camdrop.writeUser("jane", "password=pw\n");
    await camdrop.serve();
    const { go, run, act } = await launch(mkdtempSync(join(camdrop.home, "browser-")), (cleanUp) =>
      cleanUps.push(cleanUp),
    );
    /** @param {string} selector */
    const see = (selector) => until(() => run(`return document.querySelector(${JSON.stringify(selector)}) !== null`));
    /** @param {string} value */
    const press = (value) =>
      act([{ type: "key", id: "keys", actions: ["keyDown", "keyUp"].map((type) => ({ type, value })) }]);

    await go(camdrop.url);
    await see(".guide");
    const waited = await run(`const start = (route) => performance.getEntriesByName(location.origin + route)[0];
      return start("/api/caller").startTime - start("/main.js").responseEnd`);
    assert.ok(Number(waited) < 4500, `the page waited ${waited} ms for its first event`);
    await press("3");
    await see(".live.is-empty");
    await camdrop.upload(JANE, "DSC_0001.NEF", portrait.frame(1, BODIES.left).raw);
    await see('.stage [alt="DSC_0001"]');
    assert.equal(
      await run(`const image = document.querySelector(".stage img"); return image.naturalHeight > image.naturalWidth`),
      true,
    );
    for (const key of "4hz") await press(key);
    await see(".viewport.pans .blown");
    await until(async () => (await camdrop.call("GET", "shots")).shots[0].rating === 4);
    await press("g");
    await see(".grid .tile img");
    for (const [screen] of SCREENS) {
      await run(`location.hash = "${screen}"`);
      await see(`main[data-screen="${screen}"]:not([aria-busy]) > :not(.empty)`);
    }
  });
}
