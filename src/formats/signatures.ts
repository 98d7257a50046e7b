// Tells formats by how they begin.
import { asTextBytes, compact, fromBase64, fromHex, unescape, withoutDataScheme } from './envelopes/encodings.js';
import type { Finger } from './finger.js';
import { openImageFile } from './images/index.js';
import { MAX_LAYERS } from './limits.js';
import { openImageRecord } from './records/image-record.js';
import { openMinutiaeRecord } from './records/minutiae-record.js';
import { refuseProprietary } from './records/proprietary.js';

/** Shorter text is quick to peel whole, and may be a reader's bare pixels, which begin like anything. */
const LONG_TEXT = 4 * 1024 * 1024;
const HEAD_LENGTH = 16 * 1024;
/** Fewer visible characters than this tell nothing. */
const TELLING_LENGTH = 64;
/** The head may end in the middle of an escape, of which the longest is `&#xABCD;`. */
const CUT_ESCAPE_LENGTH = 8;

/** The prints of a record or an image file, if that is what the bytes are. */
export function openBinary(bytes: Uint8Array): Finger[] | undefined {
  refuseProprietary(bytes);
  return openMinutiaeRecord(bytes) ?? openImageRecord(bytes) ?? openImageFile(bytes);
}

/** Whether the head of a long text shows that no print is in it. Peeling all of 64 MB takes seconds. */
export function isLongJunk(text: string | Uint8Array): boolean {
  if (text.length < LONG_TEXT) return false;
  return !mayBeginPrint(
    typeof text === 'string' ? Buffer.from(text.slice(0, HEAD_LENGTH)) : text.subarray(0, HEAD_LENGTH),
    0,
  );
}

function mayBeginPrint(head: Uint8Array | undefined, layer: number): boolean {
  if (!head || layer > MAX_LAYERS) return false;
  try {
    if (openBinary(head)) return true;
  } catch {
    return true; // A known format, which misses the rest.
  }
  const bytes = asTextBytes(head);
  if (!bytes) return false;
  const visible = compact(bytes);
  if (visible.length < TELLING_LENGTH || openImageFile(bytes)) return true;
  const text = unescape(visible.replace(/^["']/, ''));
  if (/^[[{<]/.test(text)) return true;
  if (text !== visible) return mayBeginPrint(Buffer.from(text), layer + 1);
  const payload = withoutDataScheme(text).slice(0, -CUT_ESCAPE_LENGTH);
  return mayBeginPrint(fromHex(payload), layer + 1) || mayBeginPrint(fromBase64(payload), layer + 1);
}
