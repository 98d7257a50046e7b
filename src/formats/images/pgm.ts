// The Netpbm family: PGM, and with it the bilevel PBM and the colour PPM, each in text or binary.
import { checkSize, damaged, lacksPixels } from '../limits.js';
import { levelTable, unpackBits } from '../picture.js';
import type { Picture } from '../picture.js';
import { greyOfChannels, toGrey } from './samples.js';

const FORMAT = 'PGM image';
const [LF, CR, SPACE, HASH, ZERO, NINE] = [0x0a, 0x0d, 0x20, 0x23, 0x30, 0x39];

class Numbers {
  offset: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, offset: number) {
    this.#bytes = bytes;
    this.offset = offset;
  }

  next(maxDigits = 9): number {
    const bytes = this.#bytes;
    for (let inComment = false; this.offset < bytes.length; this.offset++) {
      const byte = bytes[this.offset]!;
      inComment = byte === HASH || (inComment && byte !== LF && byte !== CR);
      if (!inComment && byte > SPACE) break;
    }
    const start = this.offset;
    let value = 0;
    while (this.offset - start < maxDigits && bytes[this.offset]! >= ZERO && bytes[this.offset]! <= NINE) {
      value = value * 10 + bytes[this.offset++]! - ZERO;
    }
    if (this.offset === start) throw lacksPixels(FORMAT);
    return value;
  }
}

export function decodePgm(bytes: Uint8Array): Picture {
  const start = bytes.indexOf('P'.charCodeAt(0));
  const type = bytes[start + 1]! - ZERO;
  const [isText, isBilevel, channels] = [type <= 3, type % 3 === 1, type % 3 === 0 ? 3 : 1];
  const numbers = new Numbers(bytes, start + 2);
  const [width, height] = [numbers.next(), numbers.next()];
  checkSize(FORMAT, width, height);
  const white = isBilevel ? 1 : numbers.next();
  if (white < 1 || white > 0xffff) throw damaged(FORMAT, `it gives ${white} as its brightest value`);
  const depth = isBilevel ? 1 : white > 0xff ? 16 : 8;
  const count = width * channels;
  const stride = isText ? count : Math.ceil((count * depth) / 8);

  let offset = numbers.offset + 1;
  const spare = bytes.length - offset - stride * height;
  if (spare < 0) throw lacksPixels(FORMAT);
  // One white-space character ends the header, but programs on Windows write two.
  if (spare > 0 && bytes[offset - 1] === CR && bytes[offset] === LF) offset++;

  const textRow = new Uint16Array(count);
  const greyOf = greyOfChannels(channels, isBilevel ? Uint8Array.of(255, 0) : levelTable(depth, white));
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const values = isText
      ? textRow.map(() => Math.min(white, numbers.next(isBilevel ? 1 : undefined)))
      : unpackBits(bytes.subarray(offset + y * stride), depth, count);
    pixels.set(white === 255 && channels === 1 ? values : toGrey(values, width, channels, greyOf), y * width);
  }
  return { width, height, pixels };
}
