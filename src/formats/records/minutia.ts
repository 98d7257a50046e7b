import type { Minutia } from '../../contracts/minutiae.js';
import type { Reader } from '../reader.js';

/** In how many steps each family of standards divides the circle. */
export const [ISO_STEPS, ANSI_STEPS] = [256, 180];
export const MINUTIA_BYTES = 6;
const MAX_COORDINATE = 0x3fff;
const TYPES = ['other', 'ending', 'bifurcation', 'other'] as const;

export function readMinutia(file: Reader, steps: number, size: number): Minutia {
  const [typeAndX, y, step] = [file.u16(), file.u16(), file.u8()];
  const quality = size === MINUTIA_BYTES ? file.u8() : 0;
  return {
    x: typeAndX & MAX_COORDINATE,
    y: y & MAX_COORDINATE,
    angle: ((step % steps) * 360) / steps,
    type: TYPES[typeAndX >> 14]!,
    ...(quality >= 1 && quality <= 100 && { quality }),
  };
}

/** The position must be whole and within range. */
export function minutiaBytes({ x, y, angle, type, quality }: Minutia, steps: number): number[] {
  const step = ((Math.round((angle * steps) / 360) % steps) + steps) % steps;
  const grade = quality === undefined ? 0 : Math.min(100, Math.max(1, Math.round(quality)));
  return [(Math.max(0, TYPES.indexOf(type)) << 6) | (x >> 8), x & 0xff, y >> 8, y & 0xff, step, grade];
}
