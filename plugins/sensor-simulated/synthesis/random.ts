import { createHash } from 'node:crypto';

/** Seeded random numbers (Doty-Humphrey's sfc32), for pictures only. 128 bits of state keep millions of seeds apart. */
export class Random {
  readonly #state = new Int32Array(4);

  constructor(...seed: readonly (string | number)[]) {
    const digest = createHash('sha256')
      .update(JSON.stringify(seed.map(String)))
      .digest();
    for (let i = 0; i < 4; i++) this.#state[i] = digest.readInt32LE(4 * i);
  }

  /** From 0 up to 1. */
  next(): number {
    const state = this.#state;
    const b = state[1]!;
    const c = state[2]!;
    const result = (state[0]! + b + state[3]!++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** From −reach to reach, more often near 0. */
  around(reach: number): number {
    return (this.next() - this.next()) * reach;
  }

  sign(): number {
    return this.next() < 0.5 ? -1 : 1;
  }
}

const FIELD_SIDE = 16;

/** A smooth random function of the plane, from −1 to 1, with hills about `scale` pixels across. */
export class SmoothField {
  readonly #values = new Float32Array(FIELD_SIDE * FIELD_SIDE);
  readonly #scale: number;
  readonly #originX: number;
  readonly #originY: number;

  constructor(random: Random, scale: number) {
    for (let i = 0; i < this.#values.length; i++) this.#values[i] = random.between(-1, 1);
    this.#scale = scale;
    this.#originX = random.next();
    this.#originY = random.next();
  }

  at(x: number, y: number): number {
    const gridX = x / this.#scale + this.#originX;
    const gridY = y / this.#scale + this.#originY;
    const column = Math.floor(gridX);
    const row = Math.floor(gridY);
    const across = ease(gridX - column);
    const down = ease(gridY - row);
    const top = this.#value(column, row) * (1 - across) + this.#value(column + 1, row) * across;
    const bottom = this.#value(column, row + 1) * (1 - across) + this.#value(column + 1, row + 1) * across;
    return top + (bottom - top) * down;
  }

  #value(column: number, row: number): number {
    return this.#values[(row & (FIELD_SIDE - 1)) * FIELD_SIDE + (column & (FIELD_SIDE - 1))]!;
  }
}

function ease(t: number): number {
  return t * t * (3 - 2 * t);
}
