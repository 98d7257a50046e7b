// DB_: whole databases.
import { resolve } from 'node:path';
import type { Config, StorageOptions } from '../../src/index.js';
import { DB_READ_ONLY, DB_READ_WRITE } from '../constants.js';
import { invalid, whole } from '../core/arguments.js';
import { featuresLength } from '../core/features.js';
import type { DB_HEADER, FT_HANDLE } from '../types.js';
import { asDatabaseFault, Context, db, onDatabase, session } from './context.js';

type Variant = 'A' | 'W';
type Path = string | null | undefined;
type Lengths = [dbInfoLen: number, userInfoLen: number, storageLen: number, maxRegLen: number];

/**
 * Creates an empty database and opens it read-write. The four lengths are the most bytes allowed, for good.
 * @param name A file name without its suffix.
 * @param path The folder; `null` or `''` means the configured one. Storage other than files ignores it.
 */
export function DB_createDBW(
  name: string,
  path: Path,
  dbInfoLen: number,
  userInfoLen: number,
  storageLen: number,
  maxRegLen: number,
) {
  return create('W', name, path, [dbInfoLen, userInfoLen, storageLen, maxRegLen]);
}

/** As `DB_createDBW`, for an ASCII name and path. */
export function DB_createDBA(
  name: string,
  path: Path,
  dbInfoLen: number,
  userInfoLen: number,
  storageLen: number,
  maxRegLen: number,
) {
  return create('A', name, path, [dbInfoLen, userInfoLen, storageLen, maxRegLen]);
}

/**
 * Opens a database, and verifies all of it.
 * @param path As for `DB_createDBW`.
 * @param mode `DB_READ_ONLY` or `DB_READ_WRITE`.
 */
export function DB_openDBW(name: string, path: Path, mode: number) {
  return open('W', name, path, mode);
}

/** As `DB_openDBW`, for an ASCII name and path. */
export function DB_openDBA(name: string, path: Path, mode: number) {
  return open('A', name, path, mode);
}

/** Deletes a database that nobody has open, and with it every enrolment in it. */
export function DB_deleteDBW(name: string, path: Path) {
  return remove('W', name, path);
}

/** As `DB_deleteDBW`, for an ASCII name and path. */
export function DB_deleteDBA(name: string, path: Path) {
  return remove('A', name, path);
}

/** Switches between `DB_READ_ONLY` and `DB_READ_WRITE`. With another writer it gives `DB_ERR_LOCKED`. */
export function DB_changeDBOpenMode(ctx: FT_HANDLE, mode: number) {
  return onDatabase(ctx, (database) => database.setReadOnly(isReadOnly(mode)));
}

/** Waits for the calls that are under way. A change is on disk as soon as its own call has returned. */
export function DB_saveDB(ctx: FT_HANDLE) {
  return onDatabase(ctx, (database) => database.flush());
}

/** Lets the calls that are under way finish, then closes the database and frees its context. */
export function DB_closeDB(ctx: FT_HANDLE) {
  return db.closeContext(ctx);
}

/** Drops what is left of deleted and replaced records. Administrators only. */
export function DB_compactDB(ctx: FT_HANDLE, sid: string) {
  return onDatabase(ctx, (database) => database.compact(session(sid)));
}

/** Another name for `DB_compactDB`. */
export const DB_compact = DB_compactDB;

/** Gives the header and the database info. */
export function DB_readDBHdr(ctx: FT_HANDLE) {
  return onDatabase(ctx, async (database): Promise<{ header: DB_HEADER; dbInfo: Uint8Array }> => {
    const { formatVersion, userCount, updatedAt, limits, info } = await database.header();
    const header = {
      formatVersion,
      numUsers: userCount,
      lastUpdate: updatedAt,
      dbInfoLen: limits.infoBytes,
      userInfoLen: limits.userInfoBytes,
      storageLen: limits.privateStorageBytes,
      maxRegLen: limits.templateBytes,
    };
    return { header, dbInfo: info };
  });
}

/** Replaces the database info; text is stored as UTF-8. Administrators only. */
export function DB_writeDBInfo(ctx: FT_HANDLE, sid: string, dbInfo: Uint8Array | string) {
  return onDatabase(ctx, (database) => database.setInfo(session(sid), dbInfo));
}

function create(variant: Variant, name: string, path: Path, [dbInfoLen, userInfoLen, storageLen, maxRegLen]: Lengths) {
  return db.createContext(async ({ sdk, config }) => {
    const limits = {
      infoBytes: whole('dbInfoLen', dbInfoLen, 0),
      userInfoBytes: whole('userInfoLen', userInfoLen, 0),
      privateStorageBytes: whole('storageLen', storageLen, 0),
      templateBytes: featuresLength('maxRegLen', maxRegLen),
    };
    return new Context(await sdk.createDatabase(name, { ...locate(variant, name, path, config), limits }));
  });
}

function open(variant: Variant, name: string, path: Path, mode: number) {
  return db.createContext(async ({ sdk, config }) => {
    const options = { ...locate(variant, name, path, config), readOnly: isReadOnly(mode) };
    return new Context(await sdk.openDatabase(name, options).catch(asDatabaseFault));
  });
}

function remove(variant: Variant, name: string, path: Path) {
  return db.call(({ sdk, config }) =>
    sdk.deleteDatabase(name, locate(variant, name, path, config)).catch(asDatabaseFault),
  );
}

function isReadOnly(mode: unknown): boolean {
  if (mode === DB_READ_ONLY || mode === DB_READ_WRITE) return mode === DB_READ_ONLY;
  throw invalid('mode', 'DB_READ_ONLY or DB_READ_WRITE');
}

/** A path means nothing to other storage, so a ported program moves to PostgreSQL by its config alone. */
function locate(variant: Variant, name: unknown, given: unknown, { storage = 'files' }: Config): StorageOptions {
  const path = given ?? '';
  if (typeof name !== 'string') throw invalid('name', 'a string');
  if (typeof path !== 'string' || path.includes('\0')) throw invalid('path', "a folder's path, or null");
  if (variant === 'A' && /\P{ASCII}/u.test(name + path))
    throw invalid('name and path', 'ASCII, or else use the W call');
  const plugin = typeof storage === 'string' || 'create' in storage ? storage : (storage.use ?? 'files');
  return path && plugin === 'files' ? { storage: { use: 'files', path: resolve(path) } } : {};
}
