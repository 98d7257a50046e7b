import { type FileHandle, open } from 'node:fs/promises';
import { z } from 'zod';
import { saveFile } from '../files.js';
import { Queue } from '../queue.js';
import type { Entry, Log } from './log.js';

const VERSION = 1;
const lineSchema = z.object({
  version: z.literal(VERSION),
  time: z.iso.datetime().transform((text) => new Date(text)),
  personId: z.int(),
  name: z.string(),
  direction: z.enum(['in', 'out']),
});

/** One line of JSON for each entry, only ever added to. All of it is also held in memory. */
export class FileLog implements Log {
  readonly #file: FileHandle;
  readonly #entries: Entry[];
  readonly #writes = new Queue();

  private constructor(file: FileHandle, entries: Entry[]) {
    this.#file = file;
    this.#entries = entries;
  }

  static async open(path: string): Promise<FileLog> {
    await saveFile(path, '');
    const file = await open(path, 'a+');
    const entries: Entry[] = [];
    for (const [index, line] of (await file.readFile('utf8')).split('\n').entries()) {
      const entry = parse(line.trim());
      if (entry) entries.push(entry);
      else if (line.trim()) console.warn(`Line ${index + 1} of ${path} is no whole entry, and is passed over.`);
    }
    return new FileLog(file, entries);
  }

  append(personId: number, next: (last: Entry | undefined) => Entry): Promise<Entry> {
    return this.#writes.run(async () => {
      const last = this.#entries.findLast((entry) => entry.personId === personId);
      const entry = next(last);
      if (entry === last) return entry;
      // The line break comes first, so that half a line left by a crash or a full disk spoils no other.
      await this.#file.appendFile(`\n${JSON.stringify({ version: VERSION, ...entry })}`);
      await this.#file.datasync();
      this.#entries.push(entry);
      return entry;
    });
  }

  between(start: Date, end: Date): Promise<Entry[]> {
    return Promise.resolve(this.#entries.filter(({ time }) => time >= start && time < end));
  }

  close(): Promise<void> {
    return this.#writes.run(() => this.#file.close());
  }
}

function parse(line: string): Entry | undefined {
  try {
    return lineSchema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}
