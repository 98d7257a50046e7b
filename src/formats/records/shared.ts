import { damaged, LENGTH_SLACK, MAX_FINGERS, tooManyFingers } from '../limits.js';
import type { Reader } from '../reader.js';

/** Editions that share a signature are told apart by which one reads. If none does, the likeliest says why. */
export function firstThatReads<T>([likeliest, ...others]: readonly [() => T, ...(() => T)[]]): T {
  try {
    return likeliest();
  } catch (error) {
    for (const read of others) {
      try {
        return read();
      } catch {
        continue;
      }
    }
    throw error;
  }
}

export function checkFingerCount(format: string, count: number): number {
  if (count === 0) throw damaged(format, 'it holds no finger');
  if (count > MAX_FINGERS) throw tooManyFingers();
  return count;
}

/** The stated length may be a little off and may count padding, but the content must not run far beyond it. */
export function checkLength(format: string, stated: number, contentEnd: number, fileLength: number): void {
  if (Math.max(stated, contentEnd) > fileLength + LENGTH_SLACK) throw damaged(format, 'it is cut short');
  if (contentEnd > stated + LENGTH_SLACK) throw damaged(format, 'it announces more than its length can hold');
}

/** Skips what the 2011 editions put after a view's length: time, sensor, quality and certification. */
export function skipCaptureDetails(file: Reader, hasCertification: boolean): void {
  file.skip(14);
  file.skip(5 * file.u8());
  if (hasCertification) file.skip(3 * file.u8());
}
