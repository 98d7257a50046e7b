import { join } from 'node:path';
import { checkDatabaseName, type StoredTable } from '../../src/contracts/storage.js';

export type PerTable<T> = Readonly<Record<StoredTable, T>>;

/** Where the parts of one database lie. */
export interface Paths {
  readonly name: string;
  readonly folder: string;
  readonly files: PerTable<string>;
  /** Where new files are written before they take the place of the old. */
  readonly drafts: PerTable<string>;
  /** The folder of notes and lock files. */
  readonly state: string;
}

export function pathsOf(folder: string, givenName: string): Paths {
  const name = checkDatabaseName(givenName);
  const base = join(folder, name);
  return {
    name,
    folder,
    files: { users: `${base}.fpu`, fingers: `${base}.fpr` },
    drafts: { users: `${base}.fpu.new`, fingers: `${base}.fpr.new` },
    state: `${base}.fps`,
  };
}
