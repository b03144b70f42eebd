// The Live screen, the black-out, and the journal's screens.

import assert from "node:assert/strict";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { JANE, landscape, portrait, scene } from "./scene.js";

scene("photos are upright, and the strip fetches only thumbnails", async (scene) => {
  const { camdrop, page, requests, see, seePhoto, visit } = scene;
  await camdrop.upload(JANE, "DSC_0001.JPG", landscape.jpeg);
  await camdrop.upload(JANE, "DSC_0002.JPG", portrait.jpeg);
  await camdrop.upload(JANE, "DSC_0002.WAV", Buffer.from("a voice memo"));
  // Otherwise Live could open before the page has heard of the last upload.
  await page.reload();
  await visit("live");
  await seePhoto("DSC_0002.JPG");
  await see(".tile:has(.face)", "DSC_0002.WAV");
  await see(".tile:has(canvas)", "DSC_0001.JPG");
  assert.equal(requests.filter((path) => path.endsWith("/picture")).length, 1);

  for (const selector of [".stage img", '.tile[title="DSC_0002.JPG"] canvas']) {
    const seen = await page.locator(selector).evaluate(async (/** @type {HTMLCanvasElement} */ picture) => {
      const bitmap = await createImageBitmap(picture);
      const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(1, 10).getContext("2d"));
      pen.drawImage(bitmap, 0, 0, 1, 10);
      const green = (/** @type {number} */ y) => pen.getImageData(0, y, 1, 1).data[1];
      return { isTall: bitmap.height > bitmap.width, hasSkyAbove: green(0) > green(9) + 30 };
    });
    assert.deepEqual(seen, { isTall: true, hasSkyAbove: true }, selector);
  }
});

scene("a photo appears within a second, without waiting for a poll", async ({ camdrop, page, seePhoto, visit }) => {
  await visit("live");
  const delays = [];
  for (const frame of [1, 2, 3, 4, 5]) {
    await camdrop.upload(JANE, `DSC_000${frame}.JPG`, landscape.jpeg);
    const storedAt = performance.now();
    await page.waitForFunction((name) => document.querySelector(`.stage [alt="${name}"]`), `DSC_000${frame}.JPG`);
    delays.push(Math.round(performance.now() - storedAt));
  }
  await seePhoto("DSC_0005.JPG");
  console.log(`  ms from curl's exit to the picture: ${delays.join(", ")}`);
  // The median, since one of five may meet a busy machine.
  assert.ok(delays.sort((one, other) => one - other)[2] < 1000);
});

scene("zooming or stepping back holds the photo while more arrive", async (scene) => {
  const { camdrop, click, page, see, seePhoto, visit } = scene;
  await camdrop.upload(JANE, "DSC_0001.JPG", landscape.jpeg);
  await visit("live");
  await seePhoto("DSC_0001.JPG");
  await page.keyboard.press("z");
  await camdrop.upload(JANE, "DSC_0002.JPG", portrait.jpeg);
  await see(".tile", "DSC_0002.JPG");
  await see(".about", "DSC_0001.JPG");
  assert.equal((await page.locator(".stage img").boundingBox())?.width, 2400);
  await page.keyboard.press("Escape");
  await seePhoto("DSC_0002.JPG");

  await page.keyboard.press("ArrowRight");
  await camdrop.upload(JANE, "DSC_0003.JPG", landscape.jpeg.subarray(0, 40_000));
  await see(".tile", "DSC_0003.JPGcut off");
  await seePhoto("DSC_0001.JPG");
  await click("Latest");
  await see(".about", "DSC_0003.JPG cut off");

  await click("Full screen");
  await page.waitForFunction(() => document.fullscreenElement);
  assert.deepEqual(await page.locator(".stage").boundingBox(), { x: 0, y: 0, ...page.viewportSize() });
  await page.keyboard.press("f");
  await see("nav");
});

scene("a black screen asks for nothing, and catches up when a key wakes it", async (scene) => {
  const { camdrop, click, page, requests, see, seePhoto, visit } = scene;
  await page.clock.install();
  await page.reload();
  await visit("live");
  await click("Black out the screen");
  await see(".blackout");
  requests.length = 0;
  await camdrop.upload(JANE, "DSC_0001.JPG", landscape.jpeg);
  await page.clock.runFor(20_000);
  // Requests are reported in order, so any earlier one is listed by now.
  await page.evaluate(() => fetch("/index.html"));
  assert.deepEqual(requests, ["/index.html"]);
  await page.keyboard.press("1");
  await seePhoto("DSC_0001.JPG");
  await page.keyboard.press("b");
  await page.locator(".blackout").click();
  await page.locator(".blackout").waitFor({ state: "detached" });
});

scene(
  "a lost connection is shown, and the strip survives a restart",
  async ({ camdrop, page, see, seePhoto, visit }) => {
    await visit("live");
    await camdrop.upload(JANE, "DSC_0001.JPG", landscape.jpeg);
    await seePhoto("DSC_0001.JPG");
    await camdrop.kill();
    await see(".banners", "Connection lost");
    await camdrop.serve();
    await camdrop.upload(JANE, "DSC_0002.JPG", portrait.jpeg);
    await seePhoto("DSC_0002.JPG");
    assert.equal(await page.locator(".banners").textContent(), "");
    await page.reload();
    await see(".tile:has(canvas)", "DSC_0001.JPG");
  },
);

scene("the history is filtered and paged, and gaps name the missing frames", async (scene) => {
  const { camdrop, click, page, see, visit } = scene;
  await camdrop.upload(JANE, "DSC_0001.NEF", landscape.raw, "127.0.0.20");
  await visit("gaps");
  await see("article", "none missing");
  await camdrop.upload(JANE, "DSC_0004.NEF", portrait.raw, "127.0.0.20");
  await see("article", /2 to resend.*0002–0003/);

  const journal = join(camdrop.dir, "journal.jsonl");
  appendFileSync(journal, readFileSync(journal, "utf8").replaceAll("127.0.0.20", "127.0.0.21").repeat(60));
  await visit("history");
  await see("tbody tr:nth-child(100):last-child");
  await click("Show older");
  await see("tbody tr:nth-child(122):last-child", /DSC_0001.NEF127.0.0.20/);
  await page.locator("[name=camera]").selectOption("127.0.0.20");
  await see("tbody tr:nth-child(2):last-child");
  await page.locator("[name=day]").fill("2003-12-13");
  await see("h2", "No upload fits");
});
