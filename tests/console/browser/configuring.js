// The forms: users, settings and profiles.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { JANE, scene } from "./scene.js";

scene("an error stands beside its field, and what was typed stays", async ({ camdrop, click, field, see, visit }) => {
  await visit("users");
  await click("Add user");
  await field("Name").fill("jane");
  await click("Generate");
  await see("dialog [name=password][type=text]");
  const password = await field("Password").inputValue();
  await field("Subfolder").fill("%nope%");
  await see(".field:has([name=home]) .error", "unknown variable");
  await field("Subfolder").fill("by-");
  await click("%type%");
  await see(".preview", "by-RAW/DSC_0001.NEF");
  await click("Save");
  await see(".field:has([name=name]) .error", "exists already");
  assert.equal(await field("Subfolder").inputValue(), "by-%type%");
  await field("Name").fill("jim");
  await click("Save");
  await see(".entry", "by-RAW/DSC_0001.NEF");
  await camdrop.upload(`jim:${password}`, "DSC_0001.NEF", Buffer.from("raw"));
});

scene("a user is edited, cloned and removed, and has a transcript", async (scene) => {
  const { camdrop, click, field, page, see, visit } = scene;
  await visit("users");
  await click("Edit");
  await page.getByText("Advanced").click();
  await field("Keep a transcript").check();
  camdrop.run("user", "edit", "jane", "--prefix", "meanwhile_");
  await click("Save");
  await see(".entry", "meanwhile_");
  await camdrop.upload(JANE, "DSC_0001.NEF", Buffer.from("raw"));
  await click("Transcript");
  await see(".transcript", "STOR DSC_0001.NEF");
  await page.keyboard.press("Escape");
  await click("Clone");
  await field("Name").fill("twin");
  await page.keyboard.press("Enter");
  await see(".entry", "twin");
  await click("Remove");
  await see("dialog", "Remove jane?");
  await click("Remove");
  await see(".entry:only-child", "twin");
  assert.equal(camdrop.run("user", "show", "twin").log, true);
});

scene("settings are saved, and the hook is only shown", async ({ camdrop, click, field, page, see, visit }) => {
  camdrop.run("config", "set", "on_stored", "desk-script");
  await visit("settings");
  await see("h1", "Settings");
  const before = camdrop.run("config", "list");
  const names = await page
    .locator(".field:has(.help:not(:empty)) [name]")
    .evaluateAll((all) => all.map((one) => one.getAttribute("name")));
  assert.deepEqual(names.sort(), Object.keys(before).sort());
  const hook = field("Program for each photo");
  assert.equal(await hook.isVisible(), false);
  await page.getByText("Advanced").click();
  await see(".field:has([name=on_stored]) .key", "on_stored");
  assert.deepEqual([await hook.inputValue(), await hook.isEditable()], ["desk-script", false]);

  await field("Photo folder").fill("Job/");
  await page.getByText("Dates and names in these folders").click();
  await click("%user%");
  await see(".preview", "Job/jane/DSC_0001.NEF");
  await page.locator("[name=max_sessions]").fill("many");
  await click("Save");
  await see(".field:has([name=max_sessions]) .error", "whole number");
  await page.locator("[name=max_sessions]").fill("");
  await field("Language of dates").selectOption("de");
  await click("Save");
  await see(".toast", "Settings saved");
  assert.deepEqual(camdrop.run("config", "list"), { ...before, root: "Job/%user%", locale: "de" });
});

scene("a profile is made from an adapter, and the certificate is downloaded", async (scene) => {
  const { camdrop, click, field, page, see, visit } = scene;
  await visit("cameras");
  await click("Add profile");
  await field("Name").fill("Stadium");
  await page.locator("[name=adapter]").selectOption("127.0.0.1");
  await page.waitForFunction(() => document.forms[0].server_address.value === "127.0.0.1");
  await page.locator("[name=device]").selectOption("wt-1");
  await page.locator("[name=network_name]").fill("Stands");
  await page.locator("[name=encryption]").selectOption("none");
  assert.equal(await page.locator("[name=key]").isVisible(), false);
  await page.locator("[name=encryption]").selectOption("wpa2");
  await page.locator("[name=key]").fill("short");
  await page.locator("[name=camera_address]").fill("127.0.0.20");
  await click("Save");
  await see(".field:has([name=key]) .error", "8 to 63");
  await page.locator("[name=key]").fill("long enough");
  await click("Save");
  await see(".entry", /Stadium.*WT-1 has no WPA/);

  const key = () => camdrop.run("profile", "show", "Stadium", "--secrets").key;
  await click("Edit");
  await page.locator("[name=network_name]").fill("Press");
  await click("Save");
  await see(".entry", "Press");
  assert.equal(key(), "long enough");
  await click("Edit");
  await page.locator("[name=encryption]").selectOption("none");
  await click("Save");
  await see(".entry", "set as open");
  assert.equal(key(), "");

  await click("Name its camera");
  await field("Name").fill("Left body");
  await click("Save");
  await see(".entry", "Left body127.0.0.20");

  const [download] = await Promise.all([page.waitForEvent("download"), click("Download")]);
  assert.equal(readFileSync(await download.path(), "utf8"), camdrop.run("certificate").certificate);
});

scene(
  "send to card shows the server's refusal of a card that is gone",
  async ({ camdrop, click, page, see, visit }) => {
    camdrop.run("profile", "add", "Stadium", "--adapter", "127.0.0.1", "--login", "jane", "--password", "pw");
    // No test machine is sure to have a card, or to have none.
    /** @type {string[]} */
    const volumes = [];
    await page.route("**/api/removable-volumes", (route) => route.fulfill({ json: volumes }));
    await visit("cameras");
    await click("Send to card");
    await see("dialog", "No card is mounted");
    volumes.push(camdrop.dir);
    await click("Look again");
    await see("dialog .notice", "Secrets go onto the card");
    await click("Send");
    await see(".field:has([name=card]) .error", "only to a mounted card");
  },
);

scene("a folder is picked, a hopeless one is refused, and unsaved edits are not left unasked", async (scene) => {
  const { camdrop, click, field, page, see, visit } = scene;
  mkdirSync(join(camdrop.home, "Spare disk"));
  writeFileSync(join(camdrop.home, "diary.txt"), "not a folder");
  await visit("settings");
  await field("Photo folder").fill(join(camdrop.home, "diary.txt"));
  await click("Save");
  await see(".field:has([name=root]) .error", "diary.txt");
  await field("Photo folder").fill("/media/camdrop-test/Unplugged/Photos");
  await click("Save");
  await see(".notice.warn", "Unplugged");
  await field("Photo folder").fill("");
  await click("Choose: When that disk is full");
  await see(".folders", "Spare disk");
  assert.doesNotMatch(await page.locator(".folders").innerText(), /diary/);
  await click("Spare disk");
  await see(".where", "Spare disk");
  await click("Use this folder");

  await page.getByRole("link", { name: "Users" }).click();
  await see("dialog", "Leave without saving?");
  await click("Cancel");
  assert.equal(new URL(page.url()).hash, "#settings");
  await click("Save");
  await page.locator(".notice.warn", { hasText: "Unplugged" }).waitFor({ state: "detached" });
  assert.equal(camdrop.run("config", "list").failover, join(camdrop.home, "Spare disk"));
  await visit("users");
});
