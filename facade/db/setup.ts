// DB_: the module, and the settings of an open database.
import type { Config } from '../../src/index.js';
import { answer } from '../core/result.js';
import { shortVersion, versionInfo } from '../core/version.js';
import type { FT_FA_RATE, FT_HANDLE } from '../types.js';
import { db } from './context.js';

/**
 * Gives the release of Ridgekit. Needs no init.
 * @deprecated Use `DB_getVersionInfo`.
 */
export function DB_getVersion() {
  return shortVersion();
}

/** Gives the release of Ridgekit. Needs no init. */
export function DB_getVersionInfo() {
  return versionInfo();
}

/**
 * Starts the database module; calls are counted.
 * @param config As for `createSdk`. Without it, the config file and `RIDGEKIT_KEY` are read.
 */
export function DB_init(config?: Config | null) {
  return answer(() => db.init(config));
}

/** Undoes one `DB_init`. The last one closes every database of the module. */
export function DB_terminate() {
  return answer(() => db.terminate());
}

/** Sets how long the session IDs that this context gives or extends from now on last. At first it is 300 seconds. */
export function DB_setSessionIdDuration(ctx: FT_HANDLE, seconds: number) {
  return db.on(ctx, ({ database }) => void (database.sessionSeconds = seconds));
}

/** Gives how long this context's session IDs last. */
export function DB_getSessionIdDuration(ctx: FT_HANDLE) {
  return db.on(ctx, ({ database }) => ({ seconds: database.sessionSeconds }));
}

/** Sets the context's false accept rate in percent, for authentication. Over 1 it sets 1, and warns. */
export function DB_setSecurityLevel(ctx: FT_HANDLE, far: FT_FA_RATE) {
  return db.on(ctx, ({ level }) => level.set(far));
}

/** Gives the context's false accept rate, in percent. */
export function DB_getSecurityLevel(ctx: FT_HANDLE) {
  return db.on(ctx, ({ level }) => ({ far: level.far }));
}
