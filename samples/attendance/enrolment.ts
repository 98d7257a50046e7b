import type { Caller, Database, User } from 'ridgekit';
import { Refusal } from './refusal.js';

export function checkFingerIsFree(person: User, finger: number): void {
  if (!person.fingers.includes(finger)) return;
  throw new Refusal(409, 'FINGER_ENROLLED', 'This person has that finger enrolled. Remove it first to enrol it anew.');
}

/**
 * Stores a finger unless it is enrolled already. `db.enroll` looks among other people's fingers; this person's own are
 * looked at here. Run it in the app's `enrolments` queue.
 */
export async function enrol(db: Database, caller: Caller, id: number, finger: number, samples: readonly Uint8Array[]) {
  checkFingerIsFree(await db.getUser(id), finger);
  for (const sample of samples) {
    if ((await db.authenticate(id, { sample, learn: false })).match) throw duplicateFinger();
  }
  await db.enroll(caller, id, finger, samples, { learning: true });
}

export const duplicateFinger = () =>
  new Refusal(409, 'DUPLICATE_FINGER', 'That finger is already enrolled. Use another one.');
