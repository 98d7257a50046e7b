import type { Entry, Log } from './log/log.js';

/** Whoever clocked in longer ago than this forgot to clock out, and is starting a new day. */
const LONGEST_SHIFT_MS = 16 * 3_600_000;

/** Clocks a person in or out. A touch soon after the last one gives that entry again, as `repeated`. */
export async function clock(log: Log, person: { id: number; name: string }, minGapSeconds: number, now = Date.now) {
  let repeated = false;
  const entry = await log.append(person.id, (last): Entry => {
    const time = new Date(now());
    // The distance either way, since the computer's clock may have been set back.
    const gap = last ? Math.abs(time.getTime() - last.time.getTime()) : Infinity;
    repeated = gap < minGapSeconds * 1000;
    if (last && repeated) return last;
    const direction = last?.direction === 'in' && gap < LONGEST_SHIFT_MS ? 'out' : 'in';
    return { time, personId: person.id, name: person.name, direction };
  });
  return { entry, repeated };
}
