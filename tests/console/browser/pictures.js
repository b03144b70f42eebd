// Landscapes painted by the browser, as a camera would store them.

import { cameraFiles } from "./exif.js";

/**
 * Runs in the browser. Gives the JPEG, its preview and its thumbnail in base 64.
 * @param {{ seed: number, width: number, height: number, isTurned: boolean, grain: number }} wanted as it should be seen
 */
function paint({ seed, width, height, isTurned, grain }) {
  const palettes = [
    ["#2b3a67", "#e8846b", "#ffd9a0", "#1b1d3a"],
    ["#2f6f9f", "#9fd0e0", "#f6f1dc", "#0f3340"],
    ["#3d2b56", "#c9618a", "#ffc49b", "#1d1430"],
    ["#4f8a8b", "#cfe0b4", "#fff3c9", "#14332b"],
    ["#7a3b3b", "#f0a04b", "#ffe9b0", "#2b1418"],
  ];
  const [zenith, sky, glow, land] = palettes[seed % palettes.length];
  let state = seed * 7919 + 17;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const canvas = Object.assign(
    document.createElement("canvas"),
    isTurned ? { width: height, height: width } : { width, height },
  );
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  if (isTurned) pen.setTransform(0, -1, 1, 0, 0, width);

  /** @param {CanvasGradient} gradient @param {string[]} colours */
  const blend = (gradient, ...colours) => {
    colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
    pen.fillStyle = gradient;
  };
  blend(pen.createLinearGradient(0, 0, 0, height * 0.55), zenith, sky, glow);
  pen.fillRect(0, 0, width, height);
  const [sunX, sunY] = [width * (0.25 + (random(), random()) * 0.5), height * 0.33];
  blend(pen.createRadialGradient(sunX, sunY, 0, sunX, sunY, height * 0.4), `${glow}cc`, `${glow}33`, `${glow}00`);
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = "#fffdf2";
  pen.arc(sunX, sunY, height * 0.045, 0, 7);
  pen.fill();

  const RIDGES = 6;
  for (let ridge = 0; ridge < RIDGES; ridge++) {
    let line = [random() - 0.5, random() - 0.5, random() - 0.5, random() - 0.5];
    for (let roughness = 0.9; line.length < 500; roughness *= 0.54) {
      line = line.flatMap((y, at, all) => (at ? [(all[at - 1] + y) / 2 + (random() - 0.5) * roughness, y] : [y]));
    }
    const base = height * (0.47 + ridge * 0.085);
    const shade = (/** @type {number} */ share) => `color-mix(in oklab, ${land} ${Math.min(100, share)}%, ${sky})`;
    blend(
      pen.createLinearGradient(0, base - height * 0.08, 0, base + height * 0.2),
      shade(28 + ridge * 16),
      shade(ridge * 19),
    );
    pen.beginPath();
    line.forEach((y, at) => pen.lineTo((at * width) / (line.length - 1), base + y * height * 0.17));
    pen.lineTo(width, height);
    pen.lineTo(0, height);
    pen.fill();
  }

  // Fine noise makes the file as large as a camera's, and coarse noise does that for its preview.
  if (grain) {
    const noise = new ImageData(512, 512);
    for (let at = 0; at < noise.data.length; at++) noise.data[at] = at % 4 === 3 ? grain : random() * 256;
    const patch = new OffscreenCanvas(512, 512);
    patch.getContext("2d")?.putImageData(noise, 0, 0);
    pen.fillStyle = pen.createPattern(patch, "repeat") ?? "";
    pen.fillRect(0, 0, width, height);
    pen.scale(5, 5);
    pen.globalAlpha = 0.8;
    pen.fillRect(0, 0, width, height);
  }

  /** @param {number} side */
  const scaled = (side) => {
    const scale = Math.min(1, side / Math.max(width, height));
    const small = Object.assign(document.createElement("canvas"), {
      width: canvas.width * scale,
      height: canvas.height * scale,
    });
    Object.assign(small.getContext("2d") ?? {}, { imageSmoothingQuality: "high" });
    small.getContext("2d")?.drawImage(canvas, 0, 0, small.width, small.height);
    return small;
  };
  return [canvas, scaled(1620), scaled(160)].map((picture) => picture.toDataURL("image/jpeg", 0.92).split(",")[1]);
}

/**
 * A portrait is stored on its side, as cameras do. `frame` gives the same picture as any frame of any body.
 * @param {import("playwright-core").Browser} browser @param {number} seed
 */
export async function shoot(browser, seed, { isPortrait = false, side = 2400, grain = 0 } = {}) {
  const page = await browser.newPage();
  const [width, height] = isPortrait ? [(side * 2) / 3, side] : [side, (side * 2) / 3];
  const painted = await page.evaluate(paint, { seed, width, height, isTurned: isPortrait, grain });
  await page.close();
  const [picture, preview, thumbnail] = painted.map((text) => Buffer.from(text, "base64"));
  const pictures = { picture, preview, thumbnail, orientation: isPortrait ? 6 : 1 };
  /** @param {number} number @param {import("./exif.js").Body} body */
  const frame = (number, body) => cameraFiles(pictures, { number, body });
  return { ...cameraFiles(pictures, null), frame };
}
