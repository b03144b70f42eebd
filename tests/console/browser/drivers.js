// Firefox and WebKit, each through its own protocol, reduced to the three things that a short run needs.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { findProgram } from "./rig.js";
import { until } from "./scene.js";

/**
 * @typedef {object} Driver
 * @property {(url: string) => Promise<unknown>} go
 * @property {(script: string) => Promise<unknown>} run the body of a function
 * @property {(actions: object[]) => Promise<unknown>} act WebDriver's actions
 */
/** @typedef {(cleanUp: () => Promise<unknown>) => void} Defer */

/** Marionette's own defaults switch off most of what Firefox fetches by itself; these do the rest. */
const FIREFOX_PREFERENCES = {
  "marionette.port": 0,
  "app.normandy.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.update.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disabled": true,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
};

/** In a process group of its own, which is ended with the test. @param {string[]} command @param {string} home @param {Defer} defer */
function start([program, ...words], home, defer) {
  const env = {
    ...process.env,
    HOME: home,
    TMPDIR: home,
    MOZ_DISABLE_NONLOCAL_CONNECTIONS: "1",
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  };
  const child = spawn(findProgram(program), words, { env, detached: true, stdio: "ignore" });
  const exited = once(child, "exit");
  defer(async () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGTERM");
    await exited;
  });
}

/** Marionette frames each JSON message as `LENGTH:`. @param {string} home @param {Defer} defer @returns {Promise<Driver>} */
export async function firefox(home, defer) {
  const lines = Object.entries(FIREFOX_PREFERENCES).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
  writeFileSync(join(home, "user.js"), lines.join(""));
  start(["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", home], home, defer);
  const portFile = join(home, "MarionetteActivePort");
  await until(() => existsSync(portFile) && readFileSync(portFile, "utf8"));
  const socket = connect(Number(readFileSync(portFile, "utf8")), "127.0.0.1");
  defer(async () => socket.destroy());
  const chunks = socket.on("error", () => {})[Symbol.asyncIterator]();
  let pending = Buffer.alloc(0);
  const receive = async () => {
    for (;;) {
      const body = pending.indexOf(":") + 1;
      const end = body + Number(pending.subarray(0, body - 1));
      if (body > 0 && pending.length >= end) {
        const message = JSON.parse(`${pending.subarray(body, end)}`);
        pending = pending.subarray(end);
        return message;
      }
      pending = Buffer.concat([pending, (await chunks.next()).value]);
    }
  };
  /** @param {string} command @param {object} parameters */
  const ask = async (command, parameters) => {
    const message = JSON.stringify([0, 1, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = await receive();
    if (error) throw new Error(`${command}: ${error.message}`);
    return result?.value;
  };
  await receive();
  await ask("NewSession", {});
  return {
    go: (url) => ask("Navigate", { url }),
    run: (script) => ask("ExecuteScript", { script, args: [] }),
    act: (actions) => ask("PerformActions", { actions }),
  };
}

/** WebKitGTK, which has Safari's engine. @param {string} home @param {Defer} defer @returns {Promise<Driver>} */
export async function webkit(home, defer) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (probe.address());
  await once(probe.close(), "close");
  start(["xvfb-run", "--auto-servernum", findProgram("WebKitWebDriver"), `--port=${port}`], home, defer);
  const origin = `http://127.0.0.1:${port}`;
  await until(() => fetch(`${origin}/status`).catch(() => false));
  /** @param {string} route @param {object} body */
  const ask = async (route, body) => {
    const response = await fetch(`${origin}/${route}`, { method: "POST", body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${route}: ${value.error} ${value.message}`);
    return value;
  };
  const session = `session/${(await ask("session", { capabilities: {} })).sessionId}`;
  return {
    go: (url) => ask(`${session}/url`, { url }),
    run: (script) => ask(`${session}/execute/sync`, { script, args: [] }),
    act: (actions) => ask(`${session}/actions`, { actions }),
  };
}
