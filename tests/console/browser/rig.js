// A real `camdrop serve`, curl as its cameras, and headless Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
import { Camera } from "./camera.js";

export const LAPTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };

const binary = process.env.CAMDROP ?? "";
if (!existsSync(binary)) throw new Error("set CAMDROP to the camdrop binary");

/** @param {string} name */
export function findProgram(name) {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
  if (!found) throw new Error(`install ${name}`);
  return found;
}

export function launchBrowser() {
  const quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? findProgram("chromium"),
    args: ["--disable-gpu", ...quiet],
  });
}

/** Run in a mount namespace of the server's own, where it makes the folder `$1` look like a memory card. */
const MOUNT_CARD = `
  mount -t tmpfs card "$1" && cp -r "$2/." "$1" && disk=/sys/dev/block/$(mountpoint -d "$1") &&
  mount -t tmpfs disks /sys/dev/block && mkdir "$disk" && echo 1 >"$disk/removable" && shift 2 && exec "$@"`;

export class Camdrop {
  url = "";
  /** @type {import("node:child_process").ChildProcess[]} */
  children = [];
  /** Gives the exit status. @type {Promise<unknown>} */
  exited = Promise.resolve();

  /** @param {string} home an empty folder, which stands for the user's own @param {Record<string, unknown>} [settings] */
  constructor(home, settings = {}) {
    const dir = join(home, "camdrop");
    this.home = home;
    this.dir = dir;
    mkdirSync(dir, { recursive: true });
    const base = { listen: "127.0.0.1:0", passive_ports: "0", locale: "en" };
    writeFileSync(join(dir, "settings.json"), JSON.stringify({ ...base, ...settings }));
  }

  /** @param {string} name @param {string} text */
  writeUser(name, text) {
    writeFileSync(join(this.dir, `${name}.usr`), text);
  }

  /**
   * A second run comes back at the console's first address, as a browser expects.
   * @param {string} [card] a folder whose files the server sees on a card; this takes root
   */
  async serve(card) {
    const address = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const words = ["--dir", this.dir, "--json", "serve", "--console", address];
    const [program, ...before] = card
      ? ["unshare", "--mount", "sh", "-c", MOUNT_CARD, "sh", mkdtempSync(join(this.home, "card-")), card, binary]
      : [binary];
    const env = { ...process.env, HOME: this.home };
    const child = spawn(program, [...before, ...words], { env, stdio: ["ignore", "pipe", "inherit"] });
    this.children.push(child);
    this.exited = once(child, "exit").then(([status]) => status);
    const [line] = await Promise.race([once(createInterface(child.stdout), "line"), this.exited.then(() => [])]);
    if (!line) throw new Error("camdrop serve ended at once");
    this.url = JSON.parse(line).console;
  }

  /** Calls a route as the owner. @param {string} method @param {string} route @param {object} [body] */
  async call(method, route, body) {
    const headers = { Authorization: `Bearer ${this.url.split("=")[1]}` };
    const response = await fetch(new URL(`/api/${route}`, this.url), { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${route}: ${await response.text()}`);
    return response.json();
  }

  /** A camera that stays connected. @param {string} login as `user:password` @param {string} [from] */
  async connect(login, from) {
    return Camera.connect((await this.call("GET", "status")).port, login, from);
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
