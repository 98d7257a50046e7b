import { RidgekitError } from '../../contracts/errors.js';

export const FRAME_WIDTH = 384;
export const FRAME_HEIGHT = 290;
const HEADER_BYTES = 64;
/** More than any frame, so that the empty packet that ends one is taken in by the same read. */
export const FRAME_READ_BYTES = HEADER_BYTES + FRAME_WIDTH * FRAME_HEIGHT;

const OFFSET = { rows: 4, keyIndex: 6, bands: 16 };
const MAX_BANDS = 15;
const FLAG = { lost: 0x01, scrambled: 0x02, still: 0x04, newKey: 0x80 };

/** A run of rows that the reader treated alike. */
export interface Band {
  /** The size of its place in the picture. */
  readonly bytes: number;
  /** Where it starts among the stored bytes. A lost band has none of its own. */
  readonly start: number;
  readonly lost: boolean;
  readonly scrambled: boolean;
  /** The generator stands still over it. */
  readonly still: boolean;
  /** It starts with the next key. */
  readonly newKey: boolean;
}

export interface Frame {
  readonly keyIndex: number;
  readonly bands: readonly Band[];
  readonly stored: Uint8Array;
}

const invalid = (reason: string) => new RidgekitError('SENSOR_PROTOCOL', `The frame ${reason}.`);

/** Trusts no number that the reader supplies. */
export function parseFrame(bytes: Uint8Array): Frame {
  if (bytes.length < HEADER_BYTES) throw invalid(`has only ${bytes.length} bytes`);
  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
  const rows = header.getUint16(OFFSET.rows, true);
  if (rows === 0 || rows >= FRAME_HEIGHT) throw invalid(`claims ${rows} rows`);
  const stored = bytes.subarray(HEADER_BYTES, HEADER_BYTES + rows * FRAME_WIDTH);
  if (stored.length < rows * FRAME_WIDTH) throw invalid('is cut short');
  return { keyIndex: header.getUint8(OFFSET.keyIndex), bands: parseBands(header, stored.length), stored };
}

function parseBands(header: DataView, storedBytes: number): Band[] {
  const bands: Band[] = [];
  let start = 0;
  let placed = 0;
  for (let entry = 0; entry < MAX_BANDS && start < storedBytes; entry++) {
    const flags = header.getUint8(OFFSET.bands + 2 * entry);
    const bytes = header.getUint8(OFFSET.bands + 2 * entry + 1) * FRAME_WIDTH;
    if (bytes === 0) break;
    const lost = (flags & FLAG.lost) !== 0;
    const still = (flags & FLAG.still) !== 0;
    const scrambled = (flags & FLAG.scrambled) !== 0 && !still;
    if (lost && scrambled) throw invalid('has a band that is both lost and scrambled');
    bands.push({ bytes, start, lost, scrambled, still, newKey: (flags & FLAG.newKey) !== 0 });
    if (!lost) start += bytes;
    placed += bytes;
    if (start > storedBytes || placed > FRAME_WIDTH * FRAME_HEIGHT) throw invalid('has bands that overrun its rows');
  }
  if (start === 0) throw invalid('has no band with pixels');
  return bands;
}

/** Puts the bands one under another. A lost band repeats the rows that follow it. */
export function assemble({ bands, stored }: Frame): Uint8Array {
  const pixels = new Uint8Array(FRAME_WIDTH * FRAME_HEIGHT);
  let place = 0;
  for (const { start, bytes } of bands) {
    pixels.set(stored.subarray(start, start + bytes), place);
    place += bytes;
  }
  return pixels;
}
