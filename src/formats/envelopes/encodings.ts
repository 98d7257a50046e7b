// The ways in which bytes are kept as text.
import { RidgekitError } from '../../contracts/errors.js';
import { asBuffer } from '../reader.js';
import { decodeText, utf16Order } from '../text.js';

const PROBE_BYTES = 256;
const [TAB, CR, SPACE, DELETE] = [0x09, 0x0d, 0x20, 0x7f];
/** Each of these costs a parser an object or a replacement. A reader's picture as a list of numbers stays below. */
const MAX_MARKS = 1_000_000;
const MARKS = Buffer.from('[{",\\%&<');
/** V8 optimises a short loop that is called often better than one long loop. */
const CHUNK_BYTES = 64 * 1024;

/** UTF-8 or ANSI for bytes that may be text in any encoding; nothing for binary data. */
export function asTextBytes(bytes: Uint8Array): Uint8Array | undefined {
  const narrow = (part: Uint8Array) => (utf16Order(bytes) ? Buffer.from(decodeText(part)) : part);
  const head = narrow(bytes.subarray(0, PROBE_BYTES));
  // Fixed buffers and C strings end in zeros.
  const used = head.subarray(0, head.findLastIndex((byte) => byte !== 0) + 1);
  const isText =
    used.every((byte) => byte >= SPACE || (byte >= TAB && byte <= CR)) &&
    used.filter((byte) => byte < DELETE).length * 2 > used.length;
  return isText ? narrow(bytes) : undefined;
}

/** Keeps the visible ASCII, which is all that has a meaning here: no line break, space or byte-order mark does. */
export function compact(text: Uint8Array): string {
  const buffer = asBuffer(text);
  let marks = 0;
  for (const mark of MARKS) {
    for (let at = buffer.indexOf(mark); at >= 0; at = buffer.indexOf(mark, at + 1)) {
      if (++marks <= MAX_MARKS) continue;
      throw new RidgekitError(
        'INPUT_TOO_LARGE',
        'The text has too many parts to be a print. Give one print at a time.',
      );
    }
  }
  const kept = Buffer.allocUnsafe(text.length);
  let length = 0;
  for (let start = 0; start < text.length; start += CHUNK_BYTES) {
    length = copyVisible(text.subarray(start, start + CHUNK_BYTES), kept, length);
  }
  return kept.toString('latin1', 0, length);
}

function copyVisible(from: Uint8Array, to: Uint8Array, offset: number): number {
  for (let i = 0; i < from.length; i++) {
    const byte = from[i]!;
    if (byte > 0x20 && byte < 0x7f) to[offset++] = byte;
  }
  return offset;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', quot: '"', amp: '&' };
const ESCAPE = /\\u([\da-f]{4})|%([\da-f]{2})|&#x([\da-f]{1,4});|&#(\d{1,5});|&(lt|gt|quot|amp);|\\([rnt"/\\])/gi;

/** Undoes one round of the escapes of JSON, URLs and XML, which copies from logs, forms and databases still carry. */
export function unescape(text: string): string {
  // Looking for a character is many times faster than the pattern.
  if (![...'\\%&'].some((mark) => text.includes(mark))) return text;
  return text.replace(ESCAPE, (whole, ...[unicode, percent, hex, decimal, entity, char]: (string | undefined)[]) => {
    if (char) return /[rnt]/i.test(char) ? '' : char;
    if (entity) return ENTITIES[entity] ?? whole;
    return String.fromCharCode(decimal ? Number(decimal) : parseInt(unicode ?? percent ?? hex!, 16));
  });
}

export const withoutDataScheme = (text: string): string => text.replace(/^data:[^,]{0,256},/i, '');

/** Base64 or base64url, padded or not. */
export const fromBase64 = (text: string): Uint8Array | undefined =>
  /[^\w+/=-]|=[^=]/.test(text) ? undefined : Buffer.from(text, 'base64');

/** Hex digits, also as SQL Server (0x), PostgreSQL (\x) and .NET (with dashes) write them. */
export function fromHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/^(0x|\\x)/i, '');
  if (/[^\da-f:-]/i.test(digits)) return undefined;
  if (!/^..[:-]/.test(digits)) return Buffer.from(digits, 'hex');
  const nibble = (at: number) => (digits.charCodeAt(at) & 15) + (digits.charCodeAt(at) > 0x39 ? 9 : 0);
  return new Uint8Array(Math.ceil(digits.length / 3)).map((_, i) => nibble(3 * i) * 16 + nibble(3 * i + 1));
}
