import { readdir } from 'node:fs/promises';
import { join, parse, sep } from 'node:path';
import { RidgekitError } from '../contracts/errors.js';

export interface LabelledFile {
  readonly path: string;
  readonly finger: string;
}

const SYSTEM_FILE = /^(\.|thumbs\.db$|desktop\.ini$|__macosx$)/i;
const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

/** The files below a folder, as paths from it, in natural order, less those that systems leave behind. */
export async function filesBelow(folder: string): Promise<string[]> {
  const walk = async (below: string): Promise<string[]> => {
    const entries = await readdir(join(folder, below), { withFileTypes: true });
    const kept = entries.filter(({ name }) => !SYSTEM_FILE.test(name));
    const paths = kept.map((entry) =>
      entry.isDirectory() ? walk(join(below, entry.name)) : [join(below, entry.name)],
    );
    return (await Promise.all(paths.map((path) => Promise.resolve(path)))).flat();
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
