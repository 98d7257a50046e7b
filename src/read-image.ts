import { checkOptions } from './arguments.js';
import type { Abortable } from './contracts/abort.js';
import type { Image } from './contracts/image.js';
import { imageOf } from './formats/index.js';
import type { DecodeOptions, FingerInfo, Print } from './formats/index.js';
import { decodeUnblocking, describeUnblocking } from './formats/threads/index.js';
import { loadSource } from './print-source.js';
import type { PrintSource } from './print-source.js';

export type { FingerInfo, Print, PrintSource };

export interface ReadOptions extends DecodeOptions, Abortable {}

async function load(source: PrintSource, options: ReadOptions) {
  checkOptions(options);
  const { signal, dpi, dpiY, finger, width, height } = options;
  return [await loadSource(source, signal), { dpi, dpiY, finger, width, height }, signal] as const;
}

/** Reads a picture or a minutiae record. */
export async function readPrint(source: PrintSource, options: ReadOptions = {}): Promise<Print> {
  return decodeUnblocking(...(await load(source, options)));
}

/** Reads a fingerprint picture as 8-bit grey, not resampled. The format is told from the content. */
export async function readImage(source: PrintSource, options?: ReadOptions): Promise<Image> {
  return imageOf(await readPrint(source, options));
}

/** Lists the prints in a record, a TIFF or a browser's event, so that the option `finger` can choose one. */
export async function listFingers(source: PrintSource, options: ReadOptions = {}): Promise<FingerInfo[]> {
  return describeUnblocking(...(await load(source, options)));
}
