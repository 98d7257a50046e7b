export interface Entry {
  readonly time: Date;
  readonly personId: number;
  /** As it was then, so that the entry outlives the person's removal. */
  readonly name: string;
  readonly direction: 'in' | 'out';
}

/** Who clocked in and out, and when. */
export interface Log {
  /**
   * Gives `next` the person's last entry, with other writers held off. What it returns is stored durably, unless that
   * is the same entry.
   */
  append(personId: number, next: (last: Entry | undefined) => Entry): Promise<Entry>;
  /** From `start` up to but not including `end`, oldest first. */
  between(start: Date, end: Date): Promise<Entry[]>;
  close(): Promise<void>;
}
