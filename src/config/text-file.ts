import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { RidgekitError } from '../contracts/errors.js';
import { decodeText } from '../formats/text.js';

const MAX_BYTES = 1 << 20;

/** Reads a small text file in whichever encoding it was saved; `undefined` if there is none. */
export async function readTextFile(path: string): Promise<string | undefined> {
  let bytes: Uint8Array;
  try {
    bytes = await buffer(createReadStream(path, { end: MAX_BYTES }));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return undefined;
    throw new RidgekitError('IO', `Cannot read ${path} (${code}). Check the path and its permissions.`, { cause });
  }
  if (bytes.length > MAX_BYTES) {
    throw new RidgekitError('INPUT_TOO_LARGE', `${path} is over 1 MB, so it is no config or key file. Check the path.`);
  }
  return decodeText(bytes);
}
