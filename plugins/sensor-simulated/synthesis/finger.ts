import { choosePattern, type FingerPattern, RidgeFlow } from './pattern.js';
import { Random, SmoothField } from './random.js';
import { cosine, sine, TURN } from './waves.js';

/** Pixels between the nodes of the grid: about half a ridge period. */
export const STEP = 5;
export const COLUMNS = 81;
export const ROWS = 95;
const NODES = COLUMNS * ROWS;
/** The skin reaches this many pixels from the middle of the fingertip. */
const HALF_WIDTH = ((COLUMNS - 1) * STEP) / 2;
const HALF_HEIGHT = ((ROWS - 1) * STEP) / 2;

/** Each sweep lets close pairs of minutiae cancel out. This many leave 30 to 60 in view, as on real fingers. */
const SWEEPS = 20;

/**
 * The ridges of one finger, as a plane wave at each node of a grid. The phases start at random and are smoothed until
 * neighbouring waves join up. Where they cannot, the phase winds round a point, and that is a minutia.
 */
export class Finger {
  readonly pattern: FingerPattern;
  /** For each node: its phase, and the phase gained per pixel across and down. */
  readonly waves = new Float32Array(3 * NODES);

  constructor(seed: string | number, pattern?: FingerPattern) {
    const random = new Random('finger', seed);
    const chosen = choosePattern(random);
    this.pattern = pattern ?? chosen;
    layWaves(this.waves, new RidgeFlow(this.pattern, random), random);
    growPhases(this.waves, random);
  }

  /** From −1 in a valley to 1 on a ridge, at pixels from the middle of the fingertip. */
  heightAt(x: number, y: number): number {
    const gridX = (x + HALF_WIDTH) * (1 / STEP);
    const gridY = (y + HALF_HEIGHT) * (1 / STEP);
    if (!(gridX >= 0 && gridX < COLUMNS - 1 && gridY >= 0 && gridY < ROWS - 1)) return -1;
    const column = gridX | 0;
    const row = gridY | 0;
    const across = gridX - column;
    const down = gridY - row;
    const left = across * STEP;
    const top = down * STEP;
    const waves = this.waves;
    const above = 3 * (row * COLUMNS + column);
    const below = above + 3 * COLUMNS;
    const a = cosine(waves[above]! + waves[above + 1]! * left + waves[above + 2]! * top);
    const b = cosine(waves[above + 3]! + waves[above + 4]! * (left - STEP) + waves[above + 5]! * top);
    const c = cosine(waves[below]! + waves[below + 1]! * left + waves[below + 2]! * (top - STEP));
    const d = cosine(waves[below + 3]! + waves[below + 4]! * (left - STEP) + waves[below + 5]! * (top - STEP));
    const upper = a + (b - a) * across;
    return upper + (c + (d - c) * across - upper) * down;
  }
}

/** Ridges lie 8 to 11 pixels apart at 500 dpi: closer at the tip, wider towards the joint. */
function layWaves(waves: Float32Array, flow: RidgeFlow, random: Random): void {
  const meanPeriod = random.between(8.7, 10.1);
  const variation = new SmoothField(random, 110);
  for (let node = 0; node < NODES; node++) {
    const x = (node % COLUMNS) * STEP - HALF_WIDTH;
    const y = ((node / COLUMNS) | 0) * STEP - HALF_HEIGHT;
    const frequency = TURN / (meanPeriod + (0.5 * y) / HALF_HEIGHT + 0.5 * variation.at(x, y));
    const direction = (flow.angleAt(x, y) * TURN) / (2 * Math.PI);
    waves[3 * node + 1] = -frequency * sine(direction);
    waves[3 * node + 2] = frequency * cosine(direction);
  }
}

// Scratch space, safe to share since growing is synchronous.
const field = new Float32Array(2 * NODES);
const rightLinks = new Float32Array(3 * NODES);
const downLinks = new Float32Array(3 * NODES);

function growPhases(waves: Float32Array, random: Random): void {
  for (let node = 0; node < NODES; node++) {
    field[2 * node] = random.next() - 0.5;
    field[2 * node + 1] = random.next() - 0.5;
    if (node + 1 < NODES) link(rightLinks, waves, node, node + 1, 1);
    if (node + COLUMNS < NODES) link(downLinks, waves, node, node + COLUMNS, 2);
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    relax(0);
    relax(1);
  }
  for (let node = 0; node < NODES; node++) {
    waves[3 * node] = (Math.atan2(field[2 * node + 1]!, field[2 * node]!) * TURN) / (2 * Math.PI);
  }
}

/**
 * Stores the turn of phase from a node to its neighbour along an axis (1 across, 2 down), and a sign. A ridge has no
 * front or back, so the neighbour's wave may run the opposite way: then the sign is −1 and its phase is negated.
 */
function link(links: Float32Array, waves: Float32Array, from: number, to: number, axis: 1 | 2): void {
  const agreement = waves[3 * from + 1]! * waves[3 * to + 1]! + waves[3 * from + 2]! * waves[3 * to + 2]!;
  const sign = agreement < 0 ? -1 : 1;
  const turn = ((waves[3 * from + axis]! + sign * waves[3 * to + axis]!) * STEP) / 2;
  links[3 * from] = cosine(turn);
  links[3 * from + 1] = sine(turn);
  links[3 * from + 2] = sign;
}

/** Sets the nodes of one colour of a chessboard to what their four neighbours predict. */
function relax(colour: number): void {
  for (let row = 0; row < ROWS; row++) {
    for (let column = (row + colour) & 1; column < COLUMNS; column += 2) {
      const node = row * COLUMNS + column;
      let re = 1e-9;
      let im = 0;
      for (let axis = 0; axis < 2; axis++) {
        const links = axis === 0 ? rightLinks : downLinks;
        const stride = axis === 0 ? 1 : COLUMNS;
        const place = axis === 0 ? column : row;
        if (place > 0) {
          const from = node - stride;
          const x = field[2 * from]!;
          const y = field[2 * from + 1]!;
          re += x * links[3 * from]! - y * links[3 * from + 1]!;
          im += (x * links[3 * from + 1]! + y * links[3 * from]!) * links[3 * from + 2]!;
        }
        if (place < (axis === 0 ? COLUMNS : ROWS) - 1) {
          const x = field[2 * (node + stride)]!;
          const y = field[2 * (node + stride) + 1]! * links[3 * node + 2]!;
          re += x * links[3 * node]! + y * links[3 * node + 1]!;
          im += y * links[3 * node]! - x * links[3 * node + 1]!;
        }
      }
      const scale = 1 / Math.sqrt(re * re + im * im);
      field[2 * node] = re * scale;
      field[2 * node + 1] = im * scale;
    }
  }
}
