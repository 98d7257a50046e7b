import type { ErrorCode } from '../../contracts/errors.js';
import { inNaturalOrder } from '../../evaluation/labelled-files.js';
import { fingerName } from '../database.js';
import { count } from '../output.js';

/** Where a print came from. */
export interface Origin {
  readonly file: string;
  /** Which of its prints, if the file has several. */
  readonly index?: number;
}

interface Entry {
  readonly user: string;
  readonly finger: number;
  readonly status: 'enrolled' | 'replaced' | 'unchanged';
  readonly files: readonly string[];
}

/** What became of each file. */
export class Report {
  readonly #fingers: Entry[] = [];
  readonly #skipped: (Origin & { readonly code: ErrorCode; readonly reason: string })[] = [];

  get isComplete(): boolean {
    return this.#skipped.length === 0;
  }

  use(user: string, finger: number, status: Entry['status'], prints: readonly Origin[]): void {
    this.#fingers.push({ user, finger, status, files: [...new Set(prints.map(({ file }) => file))] });
  }

  skip(prints: readonly Origin[], code: ErrorCode, reason: string): void {
    for (const { file, index } of prints) this.#skipped.push({ file, index, code, reason });
  }

  summary() {
    const fingers = this.#fingers;
    const skipped = this.#skipped.toSorted((a, b) => inNaturalOrder(a.file, b.file) || (a.index ?? 0) - (b.index ?? 0));
    const tally = (wanted: Entry['status']) => fingers.filter(({ status }) => status === wanted).length;
    return {
      enrolled: tally('enrolled'),
      replaced: tally('replaced'),
      unchanged: tally('unchanged'),
      fingers,
      skipped,
    };
  }

  /** A replacement is always listed; a dry run lists all, so that the names can be checked. */
  lines(database: string, dryRun: boolean): string[] {
    const { enrolled, replaced, unchanged, fingers, skipped } = this.summary();
    const listed = fingers.filter(({ status }) => dryRun || status === 'replaced');
    const which = (index?: number) => (index === undefined ? '' : ` (print ${index})`);
    return [
      ...listed.map(
        ({ user, finger, status, files }) => `${user}, ${fingerName(finger)}: ${status}, from ${files.join(', ')}`,
      ),
      ...skipped.map(({ file, index, code, reason }) => `Skipped ${file}${which(index)}: ${reason} [${code}]`),
      `${count(enrolled, 'finger')} enrolled in "${database}", ${replaced} replaced, ${unchanged} there already. ` +
        `${skipped.length} skipped.`,
      ...(dryRun ? ['This was a dry run: nothing was changed.'] : []),
    ];
  }
}
