import { RidgekitError } from '../../contracts/errors.js';
import { hasText } from '../reader.js';

export const PROPRIETARY_KINDS = ['pre-registration features', 'a registration template', 'verification features'];
const KIND_BYTES = [0x2b, 0x2a, 0x29];
/** Some files have 8 bytes in front of the first block. */
const BLOCK_OFFSETS = [0, 8];

export const proprietary = (kind = 'features'): RidgekitError =>
  new RidgekitError(
    'PROPRIETARY_FORMAT',
    `This holds ${kind} in DigitalPersona's proprietary format (Gold and One Touch SDKs, or a browser's ` +
      'Intermediate sample), from which no image or minutiae can be read. Capture as Raw or PngImage, convert stored ' +
      "templates to ANSI 378 or ISO 19794-2 with the vendor's dpfj_fmd_convert, or enrol the finger again.",
  );

export function refuseProprietary(bytes: Uint8Array): void {
  for (const offset of BLOCK_OFFSETS) {
    const isBlock = hasText(bytes, '\0\xe8', offset) || hasText(bytes, '\0\xf8', offset);
    if (isBlock && bytes[offset + 4] === 0xc8 && hasText(bytes, '\xe3\x73\x5c', offset + 6)) {
      throw proprietary(PROPRIETARY_KINDS[KIND_BYTES.indexOf(bytes[offset + 5]!)]);
    }
  }
}
