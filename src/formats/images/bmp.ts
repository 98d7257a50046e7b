import { checkSize, damaged, lacksPixels, unsupported } from '../limits.js';
import { luma, overWhite, scaled, unpackBits } from '../picture.js';
import type { Picture, Resolution, Size } from '../picture.js';
import { Reader } from '../reader.js';
import { expandRuns } from './bmp-runs.js';
import { INCHES_PER_METRE } from './png-writer.js';

const FORMAT = 'BMP image';
const FILE_HEADER_BYTES = 14;
const [CORE_HEADER, INFO_HEADER, HEADER_WITH_ALPHA] = [12, 40, 56];
const [PLAIN, RLE8, RLE4, BIT_FIELDS, ALPHA_BIT_FIELDS] = [0, 1, 2, 3, 6];
const DEPTHS: Record<number, readonly number[]> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [BIT_FIELDS]: [16, 32],
  [ALPHA_BIT_FIELDS]: [16, 32],
};

interface Bmp extends Size {
  readonly topDown: boolean;
  readonly depth: number;
  readonly compression: number;
  readonly resolution: Resolution | undefined;
  /** Of red, green, blue and alpha. */
  readonly masks: readonly number[];
  /** The grey of each palette entry. */
  readonly greys: Uint8Array;
  readonly data: Uint8Array;
}

export function decodeBmp(bytes: Uint8Array): Picture {
  const bmp = readHeader(bytes);
  const { width, height, depth, compression, greys, data, resolution } = bmp;
  const hasRuns = compression === RLE8 || compression === RLE4;
  const stride = Math.ceil((width * depth) / 32) * 4;
  if (!hasRuns && data.length < stride * (height - 1) + Math.ceil((width * depth) / 8)) throw lacksPixels(FORMAT);
  const expanded = hasRuns ? expandRuns(FORMAT, data, bmp, greys) : undefined;
  const greyAt = depth > 8 ? colourConverter(bmp) : undefined;

  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = pixels.subarray((bmp.topDown ? y : height - 1 - y) * width);
    if (expanded) {
      row.set(expanded.subarray(y * width, (y + 1) * width));
    } else if (greyAt) {
      for (let x = 0; x < width; x++) row[x] = greyAt(y * stride + (x * depth) / 8);
    } else {
      const indices = unpackBits(data.subarray(y * stride), depth, width);
      for (let x = 0; x < width; x++) row[x] = greys[indices[x]!]!;
    }
  }
  return { width, height, pixels, resolution };
}

function readHeader(bytes: Uint8Array): Bmp {
  const file = new Reader(bytes, FORMAT, 'little').skip(10);
  const [statedStart, headerBytes] = [file.u32(), file.u32()];
  const side = () => (headerBytes === CORE_HEADER ? file.u16() : file.u32() | 0);
  const [width, signedHeight, depth] = [side(), side(), file.skip(2).u16()];
  const height = Math.abs(signedHeight);
  checkSize(FORMAT, width, height);
  const isFull = headerBytes >= INFO_HEADER;
  const compression = isFull ? file.u32() : PLAIN;
  if (!DEPTHS[compression]?.includes(depth)) throw unsupported(FORMAT, `compression ${compression} at ${depth} bits`);
  const resolution = isFull ? scaled(file.skip(4).u32(), file.u32(), 1 / INCHES_PER_METRE) : undefined;
  const statedColours = isFull ? file.u32() : 0;

  let masks = depth === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0];
  if (compression >= BIT_FIELDS) {
    const hasAlpha = compression === ALPHA_BIT_FIELDS || headerBytes >= HEADER_WITH_ALPHA;
    masks = [file.skip(4).u32(), file.u32(), file.u32(), hasAlpha ? file.u32() : 0];
  }
  file.seek(Math.max(file.offset, FILE_HEADER_BYTES + headerBytes));

  const entryBytes = headerBytes === CORE_HEADER ? 3 : 4;
  const colours = depth > 8 ? 0 : Math.min(statedColours || 256, 2 ** depth);
  const start = statedStart || file.offset + colours * entryBytes;
  if (start < file.offset) throw damaged(FORMAT, 'its pixels start inside its header');
  // Some readers' own software writes no palette, and means a ramp of greys.
  const greys = new Uint8Array(256).map((_, i) => (i * 255) / (2 ** depth - 1));
  for (let i = 0; i < colours && file.offset + entryBytes <= start; i++) {
    const [blue, green, red] = file.bytes(entryBytes);
    greys[i] = luma(red!, green!, blue!);
  }
  const data = bytes.subarray(start);
  return { width, height, topDown: signedHeight < 0, depth, compression, resolution, masks, greys, data };
}

function colourConverter({ data, depth, masks }: Bmp): (offset: number) => number {
  const size = depth / 8;
  const valueAt = (offset: number) => {
    let value = 0;
    for (let i = 0; i < size; i++) value |= data[offset + i]! << (8 * i);
    return value;
  };
  const [red, green, blue, alpha] = masks.map(
    (mask) => (value: number) => (mask ? Math.round((((value & mask) >>> 0) * 255) / mask) : 0),
  );
  // Many writers name an alpha channel and leave it at zero.
  let isAlphaUsed = false;
  for (let at = 0; masks[3] && !isAlphaUsed && at + size <= data.length; at += size) {
    isAlphaUsed = alpha!(valueAt(at)) > 0;
  }
  return (offset) => {
    const value = valueAt(offset);
    const grey = luma(red!(value), green!(value), blue!(value));
    return isAlphaUsed ? overWhite(grey, alpha!(value)) : grey;
  };
}
