import { inflateSync } from 'node:zlib';
import { bomb, lacksPixels } from '../limits.js';

/** Some writers pad their last rows. */
const SPARE_BYTES = 64 * 1024;
/** Deflate's best case: 258 bytes from two bits. */
const MAX_RATIO = 1032;

/** Inflates a zlib stream that must hold `needed` bytes, and stops as soon as it proves to hold far more than `most`. */
export function inflate(format: string, compressed: Uint8Array, needed: number, most = needed): Uint8Array {
  if (compressed.length * MAX_RATIO < needed) throw lacksPixels(format);
  let bytes: Uint8Array;
  try {
    bytes = inflateSync(compressed, { maxOutputLength: most + SPARE_BYTES });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? bomb(format) : lacksPixels(format, error);
  }
  if (bytes.length < needed) throw lacksPixels(format);
  return bytes;
}
