const UTF16_PROBE_BYTES = 512;

/** Reads text however an editor or shell saved it: UTF-8 or UTF-16, with or without a byte-order mark, or ANSI. */
export function decodeText(bytes: Uint8Array): string {
  // PowerShell's `>>` and joined files leave marks in the middle as well.
  return decodeAnyEncoding(bytes).replaceAll('\uFEFF', '');
}

function decodeAnyEncoding(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const order = utf16Order(bytes);
  if (order) {
    const units = buffer.subarray(0, bytes.length & ~1);
    return (order === 'little' ? units : Buffer.from(units).swap16()).toString('utf16le');
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return buffer.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  }
}

/** Where Windows-1252 departs from Latin-1. Some Node releases decode the one as the other. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function utf16Order(bytes: Uint8Array): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  // Without a mark, the ASCII characters give it away: one byte of each pair is zero.
  const pairs = Math.min(bytes.length, UTF16_PROBE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs * 2; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (Math.max(little, big) * 4 <= pairs) return undefined;
  return little >= big ? 'little' : 'big';
}
