import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { RidgekitError } from '../../src/contracts/errors.js';
import type { Image } from '../../src/contracts/image.js';
import { imageOf } from '../../src/formats/index.js';
import { inputTooLarge, MAX_INPUT_BYTES } from '../../src/formats/limits.js';
import { decodeUnblocking } from '../../src/formats/threads/index.js';
import type { FolderOptions } from './options.js';

/** Hidden files, and the names that editors, browsers and copiers write under before they rename. */
const UNFINISHED = /^\.|~$|\.(tmp|temp|part|partial|filepart|crdownload|download)$/i;
/** Milliseconds between looks at the folder, unless it is so large that looking would take over a tenth of the time. */
const SCAN_INTERVAL = 50;
const byName = new Intl.Collator('en', { numeric: true }).compare;

interface Entry {
  readonly name: string;
  readonly size: number;
  /** Changes when the file is written to or replaced. */
  readonly version: string;
  /** When it may be read, if it has not changed by then; `Infinity` once it is refused or removed. */
  readyAt: number;
  problem?: string;
}

export interface Arrival {
  readonly image: Image;
  /** Marks the file as used. Until then it will be offered again. */
  take(): Promise<void>;
}

/** Knows which files of a folder are finished and unused. */
export class Inbox {
  readonly #options: FolderOptions;
  /** In name order. */
  #entries: Entry[] = [];
  /** Versions by name. They outlive the files, so that a share which drops out and returns replays nothing. */
  readonly #used = new Map<string, string>();
  #scannedAt = -Infinity;
  #interval = SCAN_INTERVAL;

  constructor(options: FolderOptions) {
    this.#options = options;
  }

  /** Milliseconds after which it is worth asking again. */
  get interval(): number {
    return this.#interval;
  }

  get skipped(): { readonly name: string; readonly problem: string }[] {
    return this.#entries.flatMap(({ name, problem }) => (problem === undefined ? [] : [{ name, problem }]));
  }

  async ignorePresentFiles(): Promise<void> {
    await this.#scan();
    for (const { name, version } of this.#entries) this.#used.set(name, version);
  }

  /** The first picture that is ready, if any. Rejects with the system's error if the folder cannot be listed. */
  async next(check: () => void): Promise<Arrival | undefined> {
    if (performance.now() - this.#scannedAt >= this.#interval) await this.#scan();
    for (const entry of this.#entries) {
      if (entry.readyAt > this.#scannedAt || this.#used.get(entry.name) === entry.version) continue;
      check();
      const image = await this.#read(entry);
      if (image) return { image, take: () => this.#take(entry) };
    }
    return undefined;
  }

  async #scan(): Promise<void> {
    const start = performance.now();
    const names = (await readdir(this.#options.path)).filter((name) => !UNFINISHED.test(name)).sort(byName);
    const found = (await Promise.all(names.map((name) => this.#describe(name)))).filter((file) => file !== undefined);
    const known = new Map(this.#entries.map((entry) => [entry.name, entry]));
    this.#scannedAt = performance.now();
    this.#interval = Math.max(SCAN_INTERVAL, 10 * (this.#scannedAt - start));
    this.#entries = found.map((file) => {
      const entry = known.get(file.name);
      return entry?.version === file.version ? entry : { ...file, readyAt: this.#scannedAt + this.#options.settle };
    });
  }

  /** Nothing for what is no plain file: reading a pipe would never end. */
  async #describe(name: string): Promise<Omit<Entry, 'readyAt'> | undefined> {
    const file = await stat(join(this.#options.path, name)).catch(() => undefined);
    return file?.isFile() ? { name, size: file.size, version: `${file.ino} ${file.size} ${file.mtimeMs}` } : undefined;
  }

  async #read(entry: Entry): Promise<Image | undefined> {
    try {
      if (entry.size > MAX_INPUT_BYTES) throw inputTooLarge();
      const bytes = await readFile(join(this.#options.path, entry.name));
      if ((await this.#describe(entry.name))?.version !== entry.version) return undefined;
      const image = imageOf(await decodeUnblocking(bytes, { dpi: this.#options.dpi }));
      entry.problem = undefined;
      return image;
    } catch (error) {
      entry.problem = (error as Error).message;
      // Bad content stays bad until the file changes, but a lock or a missing permission may pass.
      entry.readyAt = error instanceof RidgekitError ? Infinity : performance.now() + this.#options.settle;
      return undefined;
    }
  }

  async #take(entry: Entry): Promise<void> {
    this.#used.set(entry.name, entry.version);
    if (!this.#options.remove) return;
    // Another picture may have taken its name while this one was decoded.
    if ((await this.#describe(entry.name))?.version !== entry.version) return;
    const path = join(this.#options.path, entry.name);
    await rm(path, { force: true }).catch((cause: unknown) => {
      const message = `Cannot remove ${path}, which would count again after a restart. Allow writing to its folder.`;
      throw new RidgekitError('IO', message, { cause });
    });
    entry.readyAt = Infinity;
    this.#used.delete(entry.name);
  }
}
