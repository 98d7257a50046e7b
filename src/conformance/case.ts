import assert from 'node:assert/strict';
import type { ErrorCode } from '../contracts/errors.js';

/** One test of a conformance suite. It fits any test runner: `for (const { title, run } of cases) test(title, run)`. */
export interface ConformanceCase {
  readonly title: string;
  /** Rejects, mostly with an `AssertionError`, if the plugin breaks its contract. */
  readonly run: () => Promise<void>;
}

/** Goes by the code alone, since a plugin may bring its own copy of the error class. */
export function rejectsWithCode(work: Promise<unknown>, code: ErrorCode): Promise<void> {
  return assert.rejects(work, { code });
}
