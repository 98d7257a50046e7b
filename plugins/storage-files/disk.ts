import { constants, type Stats } from 'node:fs';
import { chown, lstat, mkdir, open, rename, unlink, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RidgekitError } from '../../src/contracts/errors.js';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_NOFOLLOW = 0 } = constants;

export const errorCode = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

/** For `catch`: a missing file gives `undefined`. */
export function ifMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
}

export const ignore = (): undefined => {};

export const statOf = (path: string) => lstat(path).catch(ifMissing);

export const remove = (path: string) => unlink(path).catch(ifMissing);

/** Never follows a link, which could lead out of the folder. */
export const openFile = (path: string, mode: 'read' | 'write') =>
  open(path, (mode === 'read' ? O_RDONLY : O_RDWR) | O_NOFOLLOW);

export async function using<T>(opening: Promise<FileHandle>, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await opening;
  try {
    return await use(file);
  } finally {
    await file.close().catch(ignore);
  }
}

/** Gives fewer bytes than asked for only at the end of the file. */
export async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

export async function writeAt(file: FileHandle, position: number, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

/**
 * Writes a new file and syncs it. It gets the owner and mode of `model`, or else 0600, so that a command run as root
 * does not lock the service out of its database.
 */
export async function writeNewFile<T>(path: string, model: Stats | undefined, fill: (file: FileHandle) => Promise<T>) {
  await remove(path);
  return using(open(path, O_RDWR | O_CREAT | O_EXCL, 0o600), async (file) => {
    if (model) await adopt(file, model);
    const result = await fill(file);
    await file.sync();
    return result;
  });
}

/** Does what the process and the file system allow. */
export async function adopt(file: FileHandle, model: Stats): Promise<void> {
  await file.chown(model.uid, model.gid).catch(() => file.chown(-1, model.gid).catch(ignore));
  await file.chmod(model.mode & 0o666).catch(ignore);
}

/** Makes a folder and those above it, durably. */
export async function makeFolder(path: string, model?: Stats): Promise<void> {
  const first = await mkdir(path, { recursive: true, mode: 0o700 });
  if (first === undefined) return;
  if (model) await chown(path, model.uid, model.gid).catch(ignore);
  for (let made = path; made.length >= first.length && made !== dirname(made); made = dirname(made)) {
    await syncFolder(dirname(made));
  }
}

export async function syncFolder(path: string): Promise<void> {
  // Windows cannot sync a folder, and some file systems elsewhere answer that they cannot.
  if (process.platform === 'win32') return;
  await using(open(path, O_RDONLY), (folder) => folder.sync()).catch((error: unknown) => {
    if (errorCode(error) !== 'EINVAL' && errorCode(error) !== 'ENOTSUP') throw error;
  });
}

// Windows refuses to replace a file while a reader or a virus scanner has it open.
const RENAME_TRIES = process.platform === 'win32' ? 200 : 1;
const RENAME_PAUSE_MS = 50;

export async function renameDurably(from: string, to: string): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      await rename(from, to);
      break;
    } catch (error) {
      if (tries >= RENAME_TRIES || !['EPERM', 'EACCES', 'EBUSY'].includes(errorCode(error) ?? '')) throw error;
      await sleep(RENAME_PAUSE_MS);
    }
  }
  await syncFolder(dirname(to));
}

const REMEDIES: Readonly<Record<string, string>> = {
  ENOSPC: 'The disk is full: free some space, and try again.',
  EDQUOT: 'The disk quota is used up: free some space, and try again.',
  EACCES: 'Give this account access to the folder and the files in it.',
  EPERM: 'Give this account access to the folder and the files in it.',
  EROFS: 'The file system is read-only: move the database to one that is not.',
  ELOOP: 'A database file may not be a symbolic link: link its folder instead.',
};

/** For `catch`: turns an error of the system into a coded one. */
export const failedTo =
  (action: string) =>
  (cause: unknown): never => {
    if (cause instanceof RidgekitError || !(cause instanceof Error) || !('syscall' in cause)) throw cause;
    const remedy = REMEDIES[errorCode(cause) ?? ''] ?? 'Check the folder and the disk, and try again.';
    throw new RidgekitError('IO', `Could not ${action} (${cause.message}). ${remedy}`, { cause });
  };
