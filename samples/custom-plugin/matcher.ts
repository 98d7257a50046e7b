import type { Plugin } from 'ridgekit/plugin';
import { decode, encode, FORMAT, type Point } from './points.js';

/** How far two points may differ and still pair: about a ridge's width in pixels, and 15° in radians. */
const [NEAR, ALIKE] = [10, Math.PI / 12];
/** Radians by which a finger may be turned. */
const MOST_TURN = Math.PI / 4;
/** The chance that a given point pairs with a given point of a stranger. The README says how it was checked. */
const PAIRING_CHANCE = 0.0015;

const turnBetween = (a: number, b: number) => Math.abs(((a - b + 5 * Math.PI) % (2 * Math.PI)) - Math.PI);

/** Lays the probe on the reference so that `from` falls on `to`, and counts the other points that pair. */
function pairsUnder(reference: Point[], probe: Point[], to: Point, from: Point): number {
  const turn = to.angle - from.angle;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const free = reference.filter((point) => point !== to);
  for (const point of probe) {
    if (point === from) continue;
    const x = to.x + cos * (point.x - from.x) - sin * (point.y - from.y);
    const y = to.y + sin * (point.x - from.x) + cos * (point.y - from.y);
    const mate = free.findIndex(
      (other) =>
        (other.x - x) ** 2 + (other.y - y) ** 2 < NEAR ** 2 && turnBetween(other.angle, point.angle + turn) < ALIKE,
    );
    if (mate >= 0) free.splice(mate, 1);
  }
  return reference.length - 1 - free.length;
}

/** −10·log10 of the chance that a stranger has as many pairs in any of the alignments tried. */
function score(reference: Point[], probe: Point[]): number {
  const tries = reference.flatMap((to) =>
    probe
      .filter((from) => turnBetween(to.angle, from.angle) < MOST_TURN)
      .map((from) => pairsUnder(reference, probe, to, from)),
  );
  const pairs = Math.max(0, ...tries);
  const expected = PAIRING_CHANCE * reference.length * probe.length;
  if (pairs <= expected) return 0;
  // Chernoff's bound on the tail of a Poisson distribution, as a natural logarithm.
  const logChance = pairs - expected - pairs * Math.log(pairs / expected) + Math.log(tries.length);
  return Math.max(0, (-10 * logChance) / Math.LN10);
}

const plugin: Plugin<'matcher'> = {
  kind: 'matcher',
  name: 'points',
  create: () => ({
    formats: [FORMAT],
    compare: (reference, probe) => Promise.resolve(score(decode(reference), decode(probe))),
    // The template is the touch with the most points.
    fuse(samples, limit) {
      const richest = samples.reduce((best, sample) => (sample.data.length > best.data.length ? sample : best));
      return Promise.resolve(encode(decode(richest), limit));
    },
  }),
};

export default plugin;
