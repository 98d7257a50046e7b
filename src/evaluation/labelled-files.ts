import { readdir } from 'node:fs/promises';
import { join, parse, sep } from 'node:path';
import { RidgekitError } from '../contracts/errors.js';

export interface LabelledFile {
  readonly path: string;
  readonly finger: string;
}

const SYSTEM_FILE = /^(\.|thumbs\.db$|desktop\.ini$|__macosx$)/i;
export const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

/**
 * The files below a folder, as paths from it, in natural order, less those that systems leave behind. A subfolder that
 * cannot be listed stands among them, so that whoever reads it reports it and goes on.
 */
export async function filesBelow(folder: string): Promise<string[]> {
  const walk = async (below: string): Promise<string[]> => {
    const entries = await readdir(join(folder, below), { withFileTypes: true });
    // Reading a pipe would never end.
    const kept = entries.filter((entry) => !SYSTEM_FILE.test(entry.name) && !entry.isFIFO());
    const paths = kept.map(async (entry) => {
      const path = join(below, entry.name);
      return entry.isDirectory() ? walk(path).catch(() => [path]) : [path];
    });
    return (await Promise.all(paths)).flat();
  };
  try {
    return (await walk('')).sort(inNaturalOrder);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw code === 'ENOENT' || code === 'ENOTDIR'
      ? new RidgekitError('FILE_NOT_FOUND', `There is no folder ${folder}. Check the path.`, { cause })
      : new RidgekitError('IO', `Cannot read ${folder} (${code}). Check its permissions.`, { cause });
  }
}

/** A file's finger is its path up to the last "_" of its name, or else its subfolder. Others are left out. */
export async function labelledFilesIn(folder: string): Promise<{ files: LabelledFile[]; unlabelled: string[] }> {
  const files: LabelledFile[] = [];
  const unlabelled: string[] = [];
  for (const path of await filesBelow(folder)) {
    const { dir, name } = parse(path);
    const stem = name.slice(0, Math.max(0, name.lastIndexOf('_')));
    if (dir || stem) files.push({ path: join(folder, path), finger: dir + sep + stem });
    else unlabelled.push(join(folder, path));
  }
  return { files, unlabelled };
}
