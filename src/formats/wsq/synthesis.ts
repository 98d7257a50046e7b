// The inverse of the symmetric wavelet transform. Filters of odd length centre low sample k on pixel 2k and high
// sample k on 2k + 1; those of even length centre both on 2k + ½. The line is mirrored at its ends.
import type { Band } from './subbands.js';

/** The right halves of the analysis filters, from the centre out, as the file gives them. */
export interface Filters {
  readonly isOdd: boolean;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** For each pixel of a line, `taps` pairs of a stored sample's index and its weight. */
interface Plan {
  readonly taps: number;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
}

const modulo = (value: number, period: number): number => ((value % period) + period) % period;
const alternating = (power: number): number => (power % 2 ? -1 : 1);

/** The weight of a band's sample k in pixel n. Each synthesis filter is the other analysis filter, modulated. */
function weightOf({ isOdd, low, high }: Filters, isHigh: boolean, n: number, k: number): number {
  const offset = n - 2 * k - (isOdd ? Number(isHigh) : 0.5);
  const tap = Math.floor(Math.abs(offset));
  const weight = alternating(tap) * ((isHigh ? low : high)[tap] ?? 0);
  return isOdd ? weight : isHigh ? Math.sign(offset) * weight : -weight;
}

/** Which stored sample stands for sample k of the endless mirrored band, and with which sign. */
function mirror(isOdd: boolean, isHigh: boolean, k: number, length: number): readonly [number, number] {
  if (isOdd) {
    const period = Math.max(2, 2 * length - 2);
    const pixel = modulo(2 * k + Number(isHigh), period);
    return [Math.min(pixel, period - pixel) >> 1, isHigh && length === 1 ? 0 : 1];
  }
  const index = modulo(k, length);
  const image = length - 1 - index;
  return [Math.min(index, image), isHigh ? Math.sign(image - index) : 1];
}

function planLine(filters: Filters, length: number, highFirst: boolean): Plan {
  const reach = (Math.max(filters.low.length, filters.high.length) >> 1) + 1;
  const [lowStart, highStart] = highFirst ? [length >> 1, 0] : [0, (length + 1) >> 1];
  const taps = filters.low.length + filters.high.length;
  const plan = { taps, sources: new Int32Array(length * taps), weights: new Float64Array(length * taps) };
  for (let n = 0; n < length; n++) {
    let at = n * taps;
    for (const isHigh of [false, true]) {
      for (let k = (n >> 1) - reach; k <= (n >> 1) + reach; k++) {
        const [index, sign] = mirror(filters.isOdd, isHigh, k, length);
        const weight = sign * weightOf(filters, isHigh, n, k);
        if (weight === 0) continue;
        plan.sources[at] = (isHigh ? highStart : lowStart) + index;
        plan.weights[at++] = weight;
      }
    }
  }
  return plan;
}

/** Joins the four quarters of each split band, in place. */
export function synthesise(plane: Float32Array, stride: number, splits: readonly Band[], filters: Filters): void {
  const scratch = new Float32Array(plane.length);
  for (const band of splits) {
    const down = planLine(filters, band.height, band.highFirstDown);
    const across = planLine(filters, band.width, band.highFirstAcross);
    const corner = plane.subarray(band.top * stride + band.left);
    const line = new Float64Array(band.width);
    for (let y = 0; y < band.height; y++) {
      mixRows(line, corner, stride, down, y);
      joinLine(scratch, y * band.width, line, across);
    }
    for (let y = 0; y < band.height; y++)
      corner.set(scratch.subarray(y * band.width, (y + 1) * band.width), y * stride);
  }
}

function mixRows(line: Float64Array, rows: Float32Array, stride: number, plan: Plan, y: number): void {
  line.fill(0);
  for (let tap = y * plan.taps; tap < (y + 1) * plan.taps; tap++) {
    const start = plan.sources[tap]! * stride;
    const weight = plan.weights[tap]!;
    if (weight !== 0) for (let x = 0; x < line.length; x++) line[x]! += weight * rows[start + x]!;
  }
}

function joinLine(target: Float32Array, start: number, line: Float64Array, { taps, sources, weights }: Plan): void {
  for (let x = 0, tap = 0; x < line.length; x++) {
    let sum = 0;
    for (const end = tap + taps; tap < end; tap++) sum += weights[tap]! * line[sources[tap]!]!;
    target[start + x] = sum;
  }
}
