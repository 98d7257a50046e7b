import { type Image, MAX_IMAGE_SIDE } from '../../../src/contracts/image.js';
import { chooseContact, type TouchFlaw } from './contact.js';
import { Finger } from './finger.js';
import type { FingerPattern } from './pattern.js';
import { Random } from './random.js';
import { render } from './render.js';

/** The picture of a U.are.U 4000 at 500 dpi. */
export const IMAGE_SIZE = { width: 326, height: 357, dpi: 500 } as const;
export const MAX_PRINT_SIDE = MAX_IMAGE_SIDE / 4;

/** Names a finger: the same seed always gives the same finger, and `7` is `'7'`. */
export type FingerSeed = string | number;

export interface PrintOptions {
  /** Which touch of the finger to draw; by default 0. Each differs in position, turn, pressure, stretch and noise. */
  readonly impression?: number;
  readonly flaw?: TouchFlaw;
  /** By default the seed chooses. The same seed with another pattern is another finger. */
  readonly pattern?: FingerPattern;
  /** Degrees counter-clockwise, in place of the impression's own slight turn. */
  readonly rotation?: number;
  /** Pixels right and down from the middle, in place of the impression's own slight shift. */
  readonly shiftX?: number;
  readonly shiftY?: number;
  /** The picture's size in pixels, by default 326 × 357. The finger stays at 500 dpi. */
  readonly width?: number;
  readonly height?: number;
}

/** Touches mostly come several to a finger. */
let lastFinger: { readonly key: string; readonly finger: Finger } | undefined;

/** Takes its arguments on trust. */
export function drawPrint(seed: FingerSeed, options: PrintOptions = {}): Image {
  const { impression = 0, width = IMAGE_SIZE.width, height = IMAGE_SIZE.height, pattern, flaw } = options;
  const key = `${pattern}:${seed}`;
  if (lastFinger?.key !== key) lastFinger = { key, finger: new Finger(seed, pattern) };
  const random = new Random('touch', seed, impression);
  const chosen = chooseContact(random, flaw);
  const { rotation = chosen.rotation, shiftX = chosen.shiftX, shiftY = chosen.shiftY } = options;
  const pixels = render(lastFinger.finger, { ...chosen, rotation, shiftX, shiftY }, width, height, random);
  return { width, height, dpi: IMAGE_SIZE.dpi, pixels };
}
