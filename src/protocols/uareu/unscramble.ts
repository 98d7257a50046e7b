import type { Frame } from './frame.js';
import { FRAME_WIDTH } from './frame.js';

/** Of the column sums of two rows. Recorded frames give about 11,000 scrambled and under 500 plain. */
const MIN_SCRAMBLED_VARIANCE = 5000;
const FEEDBACK_TAPS = [0, 2, 3, 6, 10, 12, 19, 22, 25, 28, 31].reduce((taps, bit) => taps | (1 << bit), 0);
const MASK_BITS = [4, 8, 11, 14, 18, 21, 24, 29];

/** Gives the frame with plain pixels, asking for the keys that it needs. */
export async function unscramble(frame: Frame, fetchKey: (index: number) => Promise<number>): Promise<Frame> {
  if (!looksScrambled(frame.stored)) return frame;
  const stored = new Uint8Array(frame.stored);
  let keyIndex = frame.keyIndex;
  let state = await fetchKey(keyIndex);
  for (const band of frame.bands) {
    if (band.newKey) state = await fetchKey((keyIndex = (keyIndex + 1) & 0xff));
    if (band.still) continue;
    const end = band.start + band.bytes;
    for (let at = band.start; at < end; at++) {
      if (band.scrambled) stored[at] = at + 1 < end ? stored[at + 1]! ^ maskOf(state) : 0;
      state = step(state);
    }
  }
  return { ...frame, stored };
}

/** Some units flag their bands as scrambled and send plain pixels, so only the pixels can tell. */
function looksScrambled(stored: Uint8Array): boolean {
  let sum = 0;
  let squares = 0;
  for (let x = 0; x < FRAME_WIDTH; x++) {
    const column = stored[x]! + (stored[FRAME_WIDTH + x] ?? 0);
    sum += column;
    squares += column * column;
  }
  return squares / FRAME_WIDTH - (sum / FRAME_WIDTH) ** 2 >= MIN_SCRAMBLED_VARIANCE;
}

/** One step of a linear feedback shift register. */
function step(state: number): number {
  let parity = state & FEEDBACK_TAPS;
  for (let shift = 16; shift > 0; shift >>= 1) parity ^= parity >>> shift;
  return (parity << 31) | (state >>> 1);
}

function maskOf(state: number): number {
  let mask = 0;
  for (let bit = 0; bit < 8; bit++) mask |= ((state >>> MASK_BITS[bit]!) & 1) << bit;
  return mask;
}
