// Decodes what is quick on the calling thread, and all else on the pool.
import { types } from 'node:util';
import { describeFingers, inputTooLarge, locatePrint, MAX_INPUT_BYTES } from '../index.js';
import type { DecodeOptions, FingerInfo, Print, PrintContent } from '../index.js';
import { isLongJunk } from '../signatures.js';
import { runOffThread } from './decode-pool.js';

/** Even finding the prints in more than this many bytes of text would hold up the event loop. */
const QUICK_BYTES = 1024 * 1024;

function lengthOf(content: PrintContent): number {
  if (typeof content === 'string') return content.length;
  return types.isAnyArrayBuffer(content) || ArrayBuffer.isView(content) ? content.byteLength : 0;
}

function isQuickToOpen(content: PrintContent, { width }: DecodeOptions): boolean {
  const length = lengthOf(content);
  if (length > MAX_INPUT_BYTES) throw inputTooLarge();
  if (length <= QUICK_BYTES) return true;
  // Copying junk to a thread would cost more than refusing it.
  return width === undefined && (typeof content === 'string' || types.isUint8Array(content)) && isLongJunk(content);
}

/** As `decodePrint`, without holding up the event loop. */
export async function decodeUnblocking(
  content: PrintContent,
  options: DecodeOptions,
  signal?: AbortSignal,
): Promise<Print> {
  const print = isQuickToOpen(content, options) ? locatePrint(content, options) : undefined;
  return print?.quick ? print.decode() : ((await runOffThread({ task: 'decode', content, options }, signal)) as Print);
}

/** As `describeFingers`, without holding up the event loop. */
export async function describeUnblocking(
  content: PrintContent,
  options: DecodeOptions,
  signal?: AbortSignal,
): Promise<FingerInfo[]> {
  if (isQuickToOpen(content, options)) return describeFingers(content, options);
  return (await runOffThread({ task: 'list', content, options }, signal)) as FingerInfo[];
}
