import { type Random, SmoothField } from './random.js';

export const PATTERNS = ['left-loop', 'right-loop', 'whorl', 'arch', 'tented-arch'] as const;
export type FingerPattern = (typeof PATTERNS)[number];

/** Close to their shares among people, with arches raised so that a handful of seeds shows every kind. */
const SHARES: Record<FingerPattern, number> = {
  'left-loop': 0.3,
  'right-loop': 0.3,
  whorl: 0.28,
  arch: 0.07,
  'tented-arch': 0.05,
};

/** Pixels at 500 dpi from the middle of the fingertip, with y downwards. So are all lengths in this file. */
interface Point {
  readonly x: number;
  readonly y: number;
}

export function choosePattern(random: Random): FingerPattern {
  let rest = random.next();
  return PATTERNS.find((pattern) => (rest -= SHARES[pattern]) < 0) ?? 'whorl';
}

/**
 * The direction of the ridges: Sherlock and Monro's zero-pole model, in which each core turns the flow by half its
 * bearing and each delta turns it back. A dome bends it round the fingertip, and a random field makes it individual.
 */
export class RidgeFlow {
  readonly #cores: readonly Point[];
  readonly #deltas: readonly Point[];
  readonly #summit: Point;
  readonly #isArch: boolean;
  readonly #domeSlope: number;
  readonly #domeWidth: number;
  readonly #lean: number;
  readonly #twist: number;
  readonly #wobble: SmoothField;
  /** Where a loop opens, as long as the hairpin is strong. */
  readonly #opening: Point = { x: 0, y: 0 };

  constructor(pattern: FingerPattern, random: Random) {
    this.#summit = { x: random.around(25), y: random.between(-50, 0) };
    [this.#cores, this.#deltas] = singularPoints(pattern, this.#summit, random);
    this.#isArch = pattern === 'arch';
    this.#domeSlope = this.#isArch ? random.between(0.65, 1.1) : random.between(0.3, 0.6);
    this.#domeWidth = this.#isArch ? random.between(35, 75) : random.between(110, 170);
    this.#lean = random.around(0.25);
    this.#twist = pattern === 'whorl' ? random.around(0.35) : 0;
    this.#wobble = new SmoothField(random, 130);
    if (this.#deltas.length === 1) {
      const x = this.#summit.x - this.#deltas[0]!.x;
      const y = this.#deltas[0]!.y - this.#summit.y;
      const scale = (pattern === 'tented-arch' ? 0.2 : random.between(0.36, 0.48)) / Math.hypot(x, y);
      this.#opening = { x: x * scale, y: y * scale };
    }
  }

  /** Radians, clockwise on the screen. */
  angleAt(x: number, y: number): number {
    // The product of complex numbers adds up the bearings, with one arctangent for all.
    let re = 1;
    let im = 0;
    for (const core of this.#cores) {
      const next = re * (x - core.x) - im * (y - core.y);
      im = re * (y - core.y) + im * (x - core.x);
      re = next;
    }
    for (const delta of this.#deltas) {
      const next = re * (x - delta.x) + im * (y - delta.y);
      im = im * (x - delta.x) - re * (y - delta.y);
      re = next;
    }
    const down = y - this.#summit.y;
    const across = x - this.#summit.x - this.#lean * down;
    const spiral = this.#twist / (1 + (across * across + down * down) / 60 ** 2);
    const bends = this.#dome(across, down) + this.#hairpin(x - this.#summit.x, down) + spiral;
    return Math.atan2(im, re) / 2 + bends + 0.13 * this.#wobble.at(x, y);
  }

  /** The model alone fans a loop out like a parabola; on a finger its two legs run side by side. */
  #hairpin(x: number, y: number): number {
    const squared = x * x + y * y + 1;
    return (x * this.#opening.y - y * this.#opening.x) / Math.sqrt(squared) / (1 + squared / 150 ** 2);
  }

  /** Full at the tip, and gone near the joint, where ridges run straight across. */
  #dome(across: number, down: number): number {
    const height = Math.min(1, Math.max(0, this.#isArch ? (190 - down) / 190 : (60 - down) / 200));
    const side = across / this.#domeWidth;
    const flattening = this.#isArch ? 1 + (across / (230 - Math.max(-200, Math.min(down, 150)) * 0.6)) ** 2 : 1;
    return (this.#domeSlope * height * side) / Math.sqrt(1 + side * side) / flattening;
  }
}

function singularPoints(pattern: FingerPattern, core: Point, random: Random): [cores: Point[], deltas: Point[]] {
  const from = (x: number, y: number) => ({ x: core.x + x, y: core.y + y });
  const deltaOn = (side: number) => from(side * random.between(60, 140), random.between(100, 180));
  switch (pattern) {
    case 'arch':
      return [[], []];
    case 'tented-arch':
      return [[core], [from(random.around(15), random.between(60, 110))]];
    case 'left-loop':
      return [[core], [deltaOn(1)]];
    case 'right-loop':
      return [[core], [deltaOn(-1)]];
    case 'whorl': {
      const wideDeltaOn = (side: number) => from(side * random.between(110, 180), random.between(110, 180));
      return [
        [core, from(random.around(35), random.between(10, 65))],
        [wideDeltaOn(-1), wideDeltaOn(1)],
      ];
    }
  }
}
