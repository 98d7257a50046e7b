import { readFile } from 'node:fs/promises';
import { RidgekitError } from './contracts/errors.js';
import type { Image } from './contracts/image.js';
import { decodeImage, decodePrint } from './formats/index.js';
import type { DecodeOptions, Print } from './formats/index.js';

export type { Print };
export type PrintSource = string | URL | Uint8Array;
export type ReadOptions = DecodeOptions;

async function load(source: PrintSource): Promise<Uint8Array> {
  if (source instanceof Uint8Array) return source;
  try {
    return await readFile(source);
  } catch (cause) {
    throw new RidgekitError('FILE_NOT_FOUND', `Cannot read ${String(source)}. Check the path.`, { cause });
  }
}

/** Reads a fingerprint picture as 8-bit grey, not resampled. */
export async function readImage(source: PrintSource, options: ReadOptions = {}): Promise<Image> {
  return decodeImage(await load(source), options);
}

/** Reads a picture or a minutiae record. */
export async function readPrint(source: PrintSource, options: ReadOptions = {}): Promise<Print> {
  return decodePrint(await load(source), options);
}
