import { decodePrint, describeFingers } from '../index.js';
import type { DecodeOptions, FingerInfo, Print, PrintContent } from '../index.js';

/** A piece of work in plain values, which can go to another thread. */
export interface DecodeJob {
  readonly task: 'decode' | 'list';
  readonly content: PrintContent;
  readonly options: DecodeOptions;
}

export type DecodeResult = Print | FingerInfo[];

export async function runJob({ task, content, options }: DecodeJob): Promise<DecodeResult> {
  return task === 'list' ? describeFingers(content, options) : decodePrint(content, options);
}
