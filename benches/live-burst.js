// One paced burst for `live.js`, on a thread of its own: on the main one, steering the browser would hold the camera up.

import { parentPort, workerData } from "node:worker_threads";
import { Camera } from "../tests/console/browser/camera.js";

/** @type {{ port: number, files: [name: string, bytes: Buffer][], bytesPerSecond: number }} */
const { port, files, bytesPerSecond } = workerData;
const camera = await Camera.connect(port, "jane:pw");
const started = performance.now();
for (const [name, bytes] of files) await camera.store(name, bytes, bytesPerSecond);
parentPort?.postMessage((performance.now() - started) / 1000);
camera.control.destroy();
