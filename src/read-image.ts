import { types } from 'node:util';
import { checkOptions } from './arguments.js';
import type { Abortable } from './contracts/abort.js';
import type { Image } from './contracts/image.js';
import { runOffThread } from './decode-pool.js';
import { describeFingers, imageOf, inputTooLarge, locatePrint, MAX_INPUT_BYTES } from './formats/index.js';
import type { DecodeOptions, FingerInfo, Print, PrintContent } from './formats/index.js';
import { loadSource } from './print-source.js';
import type { PrintSource } from './print-source.js';

export type { FingerInfo, Print, PrintSource };

export interface ReadOptions extends DecodeOptions, Abortable {}

/** Even finding the prints in more than this many bytes of text would hold up the event loop. */
const QUICK_BYTES = 1024 * 1024;

async function load(source: PrintSource, options: ReadOptions) {
  checkOptions(options);
  const { signal, dpi, dpiY, finger, width, height } = options;
  const content = await loadSource(source, signal);
  const length = lengthOf(content);
  if (length > MAX_INPUT_BYTES) throw inputTooLarge();
  return { job: { content, options: { dpi, dpiY, finger, width, height } }, isSmall: length <= QUICK_BYTES };
}

function lengthOf(content: PrintContent): number {
  if (typeof content === 'string') return content.length;
  return types.isAnyArrayBuffer(content) || ArrayBuffer.isView(content) ? content.byteLength : 0;
}

/** Reads a picture or a minutiae record. */
export async function readPrint(source: PrintSource, options: ReadOptions = {}): Promise<Print> {
  const { job, isSmall } = await load(source, options);
  const print = isSmall ? locatePrint(job.content, job.options) : undefined;
  return print?.quick ? print.decode() : ((await runOffThread({ task: 'decode', ...job }, options.signal)) as Print);
}

/** Reads a fingerprint picture as 8-bit grey, not resampled. The format is told from the content. */
export async function readImage(source: PrintSource, options?: ReadOptions): Promise<Image> {
  return imageOf(await readPrint(source, options));
}

/** Lists the prints in a record, a TIFF or a browser's event, so that the option `finger` can choose one. */
export async function listFingers(source: PrintSource, options: ReadOptions = {}): Promise<FingerInfo[]> {
  const { job, isSmall } = await load(source, options);
  if (isSmall) return describeFingers(job.content, job.options);
  return (await runOffThread({ task: 'list', ...job }, options.signal)) as FingerInfo[];
}
