// A camera that stays connected: for many photos, for timing the 226, and for stopping half-way.

import { once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";

const PACED_CHUNK_BYTES = 1 << 20;

export class Camera {
  /** @param {number} port @param {string} from a loopback address */
  constructor(port, from) {
    this.from = from;
    this.control = connect({ host: "127.0.0.1", port, localAddress: from, noDelay: true });
    // The server is killed at the end of each test.
    const lines = createInterface(this.control).on("error", () => {});
    this.replies = lines[Symbol.asyncIterator]();
  }

  /** @param {number} port @param {string} login as `user:password` */
  static async connect(port, login, from = "127.0.0.1") {
    const [camera, [user, password]] = [new Camera(port, from), login.split(":")];
    await camera.expect(220);
    await camera.say(`USER ${user}`, 331);
    await camera.say(`PASS ${password}`, 230);
    return camera;
  }

  /** @param {number} code @returns {Promise<string>} */
  async expect(code) {
    const { value = "nothing" } = await this.replies.next();
    if (!value.startsWith(`${code} `)) throw new Error(`expected ${code}, and got ${value}`);
    return value;
  }

  /** @param {string} command @param {number} code */
  say(command, code) {
    this.control.write(`${command}\r\n`);
    return this.expect(code);
  }

  /** Returns with the 226. @param {string} name @param {Buffer} bytes @param {number} [bytesPerSecond] */
  async store(name, bytes, bytesPerSecond) {
    const port = Number(/\|(\d+)\|/.exec(await this.say("EPSV", 229))?.[1]);
    const data = connect({ host: "127.0.0.1", port, localAddress: this.from });
    await this.say(`STOR ${name}`, 150);
    const [started, step] = [performance.now(), bytesPerSecond ? PACED_CHUNK_BYTES : bytes.length];
    for (let sent = 0; sent < bytes.length; sent += step) {
      if (!data.write(bytes.subarray(sent, sent + step))) await once(data, "drain");
      const due = bytesPerSecond ? (1000 * Math.min(bytes.length, sent + step)) / bytesPerSecond : 0;
      if (due > performance.now() - started) await setTimeout(due - (performance.now() - started));
    }
    data.end();
    await this.expect(226);
  }
}
