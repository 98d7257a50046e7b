import { RidgekitError } from '../contracts/errors.js';
import { MAX_IMAGE_SIDE } from '../contracts/image.js';

export const MAX_INPUT_BYTES = 64 * 1024 * 1024;
/** The most that ISO 19794-2:2011 allows in one record. */
export const MAX_FINGERS = 352;
/** Envelopes around a print. A browser's event that was stored as base64 of quoted JSON has a dozen. */
export const MAX_LAYERS = 24;
/** How far a length field may be off, in bytes. Some writers leave a header out of the count. */
export const LENGTH_SLACK = 40;

export const damaged = (format: string, reason: string, cause?: unknown): RidgekitError =>
  new RidgekitError(
    'FILE_DAMAGED',
    `The ${format} is damaged: ${reason}. Copy or export it again from its source, as binary data.`,
    cause === undefined ? undefined : { cause },
  );

export const lacksPixels = (format: string, cause?: unknown): RidgekitError =>
  damaged(format, 'it is cut short or garbled, and lacks pixels that it announces', cause);

export const tooManyFingers = (): RidgekitError =>
  new RidgekitError('INPUT_TOO_LARGE', `The input holds more than ${MAX_FINGERS} prints. Split it up.`);

export const unsupported = (format: string, feature: string): RidgekitError =>
  new RidgekitError('NOT_SUPPORTED', `The ${format} uses ${feature}, which Ridgekit does not read. Save it as PNG.`);

export const inputTooLarge = (): RidgekitError =>
  new RidgekitError('INPUT_TOO_LARGE', 'The input is larger than 64 MB. Give one print at a time.');

export const bomb = (format: string): RidgekitError =>
  new RidgekitError(
    'INPUT_TOO_LARGE',
    `The ${format} unpacks to far more data than its picture needs. Save it again from its source.`,
  );

/** Every decoder calls this with the size in the header, before it allocates anything. */
export function checkSize(format: string, width: number, height: number): void {
  if (!(width >= 1 && height >= 1)) throw damaged(format, `it gives its size as ${width} × ${height} pixels`);
  if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE) {
    throw new RidgekitError(
      'INPUT_TOO_LARGE',
      `The ${format} has ${width} × ${height} pixels, and the limit is ${MAX_IMAGE_SIDE} × ${MAX_IMAGE_SIDE}. ` +
        'Crop it to one finger.',
    );
  }
}

/** Runs another package's decoder, which may throw anything at a bad file. */
export function guarded<T>(format: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof RidgekitError ? error : damaged(format, 'its compressed data cannot be decoded', error);
  }
}
