// utif2 takes its input on trust: it fills missing rows with black, and a bad LZW code can make it loop for ever. So
// each strip or tile is measured here, and goes to it as a picture of its own.
import utif from 'utif2';
import type { IFD } from 'utif2';
import { guarded, lacksPixels, unsupported } from '../limits.js';
import type { Size } from '../picture.js';
import { inflate } from './inflate.js';
import { TIFF } from './tiff-directory.js';

export const [PLAIN, LZW, JPEG, DEFLATE, OLD_DEFLATE, PACK_BITS] = [1, 5, 7, 8, 32946, 32773];
const [LZW_CLEAR, LZW_END, LZW_FIRST_FREE, LZW_CODES] = [256, 257, 258, 4096];

/** A strip or a tile. */
export interface Block extends Size {
  readonly depth: number;
  readonly channels: number;
  readonly compression: number;
  readonly predictor: number;
  readonly littleEndian: boolean;
  /** The height of the other strips, to which some writers pad the last. */
  readonly fullHeight: number;
}

export const blockStride = ({ width, channels, depth }: Block): number => Math.ceil((width * channels * depth) / 8);

/** Checks that the data holds the whole block, and gives just the part that does. */
export function measureBlock(data: Uint8Array, block: Block): Uint8Array {
  const needed = blockStride(block) * block.height;
  let end: number;
  if (block.compression === PLAIN) end = needed;
  else if (block.compression === LZW) end = endOfLzw(data, needed);
  else if (block.compression === PACK_BITS) end = endOfPackBits(data, needed);
  else if ([DEFLATE, OLD_DEFLATE, JPEG].includes(block.compression)) end = data.length;
  else throw unsupported(TIFF, block.compression <= 4 ? 'fax compression' : `compression ${block.compression}`);
  if (end > data.length) throw lacksPixels(TIFF);
  return data.subarray(0, end);
}

/** The rows of a measured block. Samples of 16 bits come out little-endian. */
export async function decodeBlock(data: Uint8Array, block: Block): Promise<Uint8Array> {
  const stride = blockStride(block);
  const isDeflated = block.compression === DEFLATE || block.compression === OLD_DEFLATE;
  const input = isDeflated ? await inflate(TIFF, data, stride * block.height, stride * block.fullHeight) : data;
  const file = new Uint8Array(input.length + 2);
  file.fill((block.littleEndian ? 'I' : 'M').charCodeAt(0), 0, 2).set(input, 2);
  const tags = {
    t256: [block.width],
    t257: [block.height],
    t258: [block.depth],
    t259: [isDeflated ? PLAIN : block.compression],
    t273: [2],
    t277: [block.channels],
    t279: [input.length],
    t317: [block.predictor],
  } as unknown as IFD;
  guarded(TIFF, () => utif.decodeImage(file.buffer, tags));
  return tags.data;
}

function endOfPackBits(data: Uint8Array, needed: number): number {
  let at = 0;
  for (let made = 0; made < needed;) {
    const code = data[at++];
    if (code === undefined) return Infinity;
    if (code === 128) continue;
    made += code < 128 ? code + 1 : 257 - code;
    at += code < 128 ? code + 1 : 1;
  }
  return at;
}

/** Follows only the lengths of the strings in the table. */
function endOfLzw(data: Uint8Array, needed: number): number {
  if (data[0] === 0 && data[1]! & 1) throw unsupported(TIFF, 'the LZW of before 1992');
  const lengths = new Uint16Array(Math.min(LZW_CODES, LZW_FIRST_FREE + data.length)).fill(1, 0, LZW_CLEAR);
  let [bit, width, free, previous] = [0, 9, 0, 0];
  for (let made = 0; made < needed;) {
    if (bit + width > data.length * 8) return Infinity;
    const at = bit >> 3;
    const window = (data[at]! << 16) | (data[at + 1]! << 8) | (data[at + 2] ?? 0);
    const code = (window >> (24 - (bit & 7) - width)) & ((1 << width) - 1);
    bit += width;
    if (code === LZW_CLEAR && (previous || !free)) {
      [width, free, previous] = [9, LZW_FIRST_FREE, 0];
      continue;
    }
    if (!free || code === LZW_END || code > (previous ? free : LZW_CLEAR - 1)) return Infinity;
    if (previous && free < LZW_CODES) {
      lengths[free++] = previous + 1;
      if (free + 1 === 1 << width && width < 12) width++;
    }
    previous = lengths[code]!;
    made += previous;
  }
  return Math.ceil(bit / 8);
}
