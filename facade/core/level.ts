import { FT_WRN_INTERNAL } from '../codes.js';
import { DFLT_FA_RATE, FT_BAD_SCORE, FT_HIGH_VER_SCORE, FT_LOW_VER_SCORE, FT_MEDIUM_VER_SCORE } from '../constants.js';
import type { FT_FA_RATE, FT_VER_SCORE } from '../types.js';
import { invalid } from './arguments.js';
import { Failure } from './result.js';

/** Percent: the most that the SDK allows. */
const LAXEST = 1;
/** A fraction. Any less could become 0 when it is shared among a user's fingers; no score reaches it anyway. */
const STRICTEST = 1e-300;

/** The security level of a context: percent to the caller, and a fraction to the SDK. */
export class Level {
  #far: FT_FA_RATE = DFLT_FA_RATE;

  get far(): FT_FA_RATE {
    return this.#far;
  }

  get falseAcceptRate(): number {
    return Math.max(STRICTEST, this.#far / 100);
  }

  set(far: unknown): void {
    if (typeof far !== 'number' || !(far > 0 && far < 100)) throw invalid('far', 'a percentage above 0 and below 100');
    this.#far = Math.min(far, LAXEST);
    if (far > LAXEST) throw new Failure(FT_WRN_INTERNAL, `A level of ${far} % is too lax, so ${LAXEST} % is in force.`);
  }
}

/** Grades a comparison. Both rates are fractions. */
export function grade(
  match: boolean,
  achieved: number,
  level: number,
): { score: FT_VER_SCORE; achievedFar: FT_FA_RATE } {
  const margin = level / achieved;
  const ofMatch = margin >= 100 ? FT_HIGH_VER_SCORE : margin >= 10 ? FT_MEDIUM_VER_SCORE : FT_LOW_VER_SCORE;
  return { score: match ? ofMatch : FT_BAD_SCORE, achievedFar: 100 * achieved };
}
