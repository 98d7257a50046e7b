import { invalidArgument } from '../arguments.js';

export interface LevelOptions {
  /** The share of strangers' attempts that may be accepted: by default 0.0001, and at most 0.01. */
  readonly falseAcceptRate?: number;
}

export const DEFAULT_FALSE_ACCEPT_RATE = 0.0001;
export const MAX_FALSE_ACCEPT_RATE = 0.01;

/** The score that one comparison must reach. */
export function thresholdOf(falseAcceptRate: unknown = DEFAULT_FALSE_ACCEPT_RATE): number {
  if (typeof falseAcceptRate !== 'number' || !(falseAcceptRate > 0 && falseAcceptRate <= MAX_FALSE_ACCEPT_RATE)) {
    const expected = `a fraction above 0 and at most ${MAX_FALSE_ACCEPT_RATE} (0.0001 is 1 in 10,000)`;
    throw invalidArgument('falseAcceptRate', expected, falseAcceptRate);
  }
  return -10 * Math.log10(falseAcceptRate);
}

/** The score that the best of several comparisons must reach, for the level to hold over all of them. */
export function thresholdOverMany(threshold: number, comparisons: number): number {
  return threshold + 10 * Math.log10(Math.max(1, comparisons));
}
