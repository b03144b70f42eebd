// A real `camdrop serve`, curl as its cameras, and headless Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const LAPTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };

const binary = process.env.CAMDROP ?? "";
if (!existsSync(binary)) throw new Error("set CAMDROP to the camdrop binary");

export function launchBrowser() {
  const candidates = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!executablePath) throw new Error("install chromium, or set CHROMIUM to a browser");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

export class Camdrop {
  url = "";
  /** @type {import("node:child_process").ChildProcess[]} */
  children = [];
  /** Gives the exit status. @type {Promise<unknown>} */
  exited = Promise.resolve();

  /** @param {string} dir @param {Record<string, unknown>} [settings] */
  constructor(dir, settings = {}) {
    this.dir = dir;
    mkdirSync(dir, { recursive: true });
    const base = { listen: "127.0.0.1:0", passive_ports: "0", locale: "en" };
    writeFileSync(join(dir, "settings.json"), JSON.stringify({ ...base, ...settings }));
  }

  /** @param {string} name @param {string} text */
  writeUser(name, text) {
    writeFileSync(join(this.dir, `${name}.usr`), text);
  }

  /** A second run comes back at the console's first address, as a browser expects. */
  async serve() {
    const address = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const words = ["--dir", this.dir, "--json", "serve", "--console", address];
    const child = spawn(binary, words, { stdio: ["ignore", "pipe", "inherit"] });
    this.children.push(child);
    this.exited = once(child, "exit").then(([status]) => status);
    const [line] = await Promise.race([once(createInterface(child.stdout), "line"), this.exited.then(() => [])]);
    if (!line) throw new Error("camdrop serve ended at once");
    this.url = JSON.parse(line).console;
  }

  /** Runs a command, and gives its JSON. @param {string[]} words */
  run(...words) {
    return JSON.parse(
      execFileSync(binary, ["--dir", this.dir, "--json", ...words], { encoding: "utf8", stdio: "pipe" }),
    );
  }

  /**
   * An upload that goes on until `input` is ended. `done` gives curl's exit status.
   * @param {string} login as `user:password` @param {string} name @param {string} from a loopback address
   * @param {string[]} more options for curl
   */
  beginUpload(login, name, from = "127.0.0.1", ...more) {
    const url = `ftp://127.0.0.1:${this.run("status").port}/${encodeURIComponent(name)}`;
    const words = ["--silent", "--noproxy", "*", "--interface", from, "--user", login, ...more, "-T", "-", url];
    const child = spawn("curl", words, { stdio: ["pipe", "ignore", "inherit"] });
    this.children.push(child);
    // A curl that was refused or dropped stops reading; its exit status says so.
    child.stdin.on("error", () => {});
    /** Returns once curl has taken them, which is after its login. @param {Buffer} bytes more than a pipe holds */
    const send = (bytes) => new Promise((resolve) => child.stdin.write(bytes, resolve));
    return { input: child.stdin, send, done: once(child, "exit").then(([status]) => status) };
  }

  /** @param {string} login @param {string} name @param {Buffer} bytes @param {string} [from] */
  async upload(login, name, bytes, from) {
    const { input, done } = this.beginUpload(login, name, from);
    input.end(bytes);
    const status = await done;
    if (status !== 0) throw new Error(`curl ended with ${status} for ${name}`);
  }

  /** Ends the server, as a crash would, and its cameras. */
  async kill() {
    for (const child of this.children.splice(0)) child.kill("SIGKILL");
    await this.exited;
  }
}
