// The synthetic picture that the fixtures show, and helpers that the format tests share.
import { readdirSync, readFileSync } from 'node:fs';

export const [WIDTH, HEIGHT] = [37, 21];

export const plane = (seed = 0) =>
  Uint8Array.from({ length: WIDTH * HEIGHT }, (_, i) => {
    const [x, y] = [i % WIDTH, Math.floor(i / WIDTH)];
    return Math.abs(((x * (7 + seed) + y * (13 - 2 * seed) + ((x * y) >> 2)) % 510) - 255);
  });

export const levels = (count) =>
  plane().map((grey) => Math.round((Math.round((grey * (count - 1)) / 255) * 255) / (count - 1)));

const [red, green, blue, opacity] = [0, 1, 2, 3].map(plane);
const colour = red.map((_, i) => Math.round(0.299 * red[i] + 0.587 * green[i] + 0.114 * blue[i]));

/** By the first word of a fixture's name. */
export const EXPECTED = {
  grey: plane(),
  levels2: levels(2),
  levels4: levels(4),
  levels16: levels(16),
  colour,
  alpha: colour.map((grey, i) => Math.round(255 - ((255 - grey) * opacity[i]) / 255)),
};

export const fixtureUrl = (name) => new URL(`../fixtures/${name}`, import.meta.url);
export const fixture = (name) => readFileSync(fixtureUrl(name));
export const FIXTURES = readdirSync(fixtureUrl('')).filter((name) => name.split(/[-.]/)[0] in EXPECTED);

export const largestDifference = (a, b) =>
  a.length === b.length ? a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0) : Infinity;

/** A copy of a file with other bytes at an offset. */
export function patched(file, offset, replacement) {
  const copy = Buffer.from(file);
  copy.set(replacement, offset);
  return copy;
}
