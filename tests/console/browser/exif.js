// Wraps pictures in the metadata that a camera writes, as a JPEG and as a RAW file without sensor data.

/** @typedef {{ make: string, model: string, serial: string, lens: string }} Body */
/** @typedef {[tag: number, value: string | number | [number, number] | Buffer | Entry[]]} Entry */

/** @type {Record<"left" | "right" | "remote", Body>} */
export const BODIES = {
  left: { make: "NIKON CORPORATION", model: "NIKON Z 9", serial: "3001234", lens: "70-200mm f/2.8" },
  right: { make: "NIKON CORPORATION", model: "NIKON Z 8", serial: "6005678", lens: "24-70mm f/2.8" },
  remote: { make: "NIKON CORPORATION", model: "NIKON D6", serial: "2009012", lens: "14-24mm f/2.8" },
};

/** @param {number[]} values */
const longs = (...values) => Buffer.from(new Uint32Array(values).buffer);
/** @param {number[]} values */
const shorts = (...values) => Buffer.from(new Uint16Array(values).buffer);

/**
 * A directory at `start`, followed by all that it points to. A Buffer or a list of entries is stored as its offset.
 * @param {Entry[]} entries @param {number} start @param {Entry[]} [next] the directory after it @returns {Buffer}
 */
function directory(entries, start, next) {
  /** @type {Buffer[]} */
  const heap = [];
  let end = start + 6 + 12 * entries.length;
  const place = (/** @type {Buffer} */ bytes) => (heap.push(bytes), (end += bytes.length) - bytes.length);
  const fields = entries.flatMap(([tag, value]) => {
    if (typeof value === "number") return [shorts(tag, value > 0xffff ? 4 : 3), longs(1, value)];
    if (typeof value === "string") return [shorts(tag, 2), longs(value.length + 1, place(Buffer.from(`${value}\0`)))];
    if (value instanceof Uint8Array) return [shorts(tag, 4), longs(1, place(value))];
    if (typeof value[0] === "number") return [shorts(tag, 5), longs(1, place(longs(value[0], Number(value[1]))))];
    return [shorts(tag, 4), longs(1, place(directory(/** @type {Entry[]} */ (value), end)))];
  });
  return Buffer.concat([shorts(entries.length), ...fields, longs(next ? place(directory(next, end)) : 0), ...heap]);
}

/** @param {Buffer} jpeg @returns {Entry[]} */
const holding = (jpeg) => [
  [0x0201, jpeg],
  [0x0202, jpeg.length],
];

/**
 * @param {{ picture: Buffer, preview: Buffer, thumbnail: Buffer, orientation: number }} pictures
 * @param {{ number: number, body: Body } | null} frame none for files that say nothing of their camera
 */
export function cameraFiles({ picture, preview, thumbnail, orientation }, frame) {
  /** @type {Entry[]} */
  const main = [[0x0112, orientation]];
  if (frame) {
    const taken = new Date(Date.UTC(2024, 5, 1, 14, 0, frame.number)).toISOString();
    /** @type {Entry[]} */
    const exif = [
      [0x829a, [1, 500]],
      [0x829d, [28, 10]],
      [0x8827, 400],
      [0x9003, `${taken.slice(0, 10).replaceAll("-", ":")} ${taken.slice(11, 19)}`],
      [0x920a, [70, 1]],
      [0xa431, frame.body.serial],
      [0xa434, frame.body.lens],
    ];
    main.push([0x010f, frame.body.make], [0x0110, frame.body.model], [0x8769, exif]);
  }
  /** @param {Entry[]} entries */
  const tiff = (entries) =>
    Buffer.concat([
      shorts(0x4949, 42),
      longs(8),
      directory(
        entries.toSorted(([one], [other]) => one - other),
        8,
        holding(thumbnail),
      ),
    ]);
  const header = tiff(main);
  const start = Buffer.from([0xff, 0xd8, 0xff, 0xe1, (header.length + 8) >> 8, (header.length + 8) & 0xff]);
  return {
    raw: tiff([...main, [0x014a, holding(preview)]]),
    jpeg: Buffer.concat([start, Buffer.from("Exif\0\0"), header, picture.subarray(2)]),
  };
}

/** A tenth of a second of silence. */
export const VOICE_MEMO = Buffer.concat([
  ...[Buffer.from("RIFF"), longs(1636), Buffer.from("WAVEfmt "), longs(16), shorts(1, 1), longs(8000, 16000)],
  ...[shorts(2, 16), Buffer.from("data"), longs(1600), Buffer.alloc(1600)],
]);
