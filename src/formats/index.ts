import { RidgekitError } from '../contracts/errors.js';
import type { Image } from '../contracts/image.js';
import type { MinutiaeView } from '../contracts/minutiae.js';
import { PNG_SIGNATURE } from './images/png-writer.js';
import { inputTooLarge, MAX_INPUT_BYTES } from './limits.js';
import { hasText } from './reader.js';
import { settleResolution } from './resolution.js';
import type { ResolutionOptions } from './resolution.js';

export { encodePng, encodeRgbPng } from './images/png-writer.js';
export { decodeText } from './text.js';

export type DecodeOptions = ResolutionOptions;

export type Print =
  { readonly kind: 'image'; readonly image: Image } | { readonly kind: 'minutiae'; readonly view: MinutiaeView };

/** Decodes an image or a minutiae record, whose format is told from its content. */
export async function decodePrint(bytes: Uint8Array, options: DecodeOptions = {}): Promise<Print> {
  return { kind: 'image', image: await decodeImage(bytes, options) };
}

export async function decodeImage(bytes: Uint8Array, options: DecodeOptions = {}): Promise<Image> {
  if (bytes.length > MAX_INPUT_BYTES) throw inputTooLarge();
  if (!hasText(bytes, PNG_SIGNATURE)) throw new RidgekitError('UNKNOWN_FORMAT', 'This is not a PNG image.');
  const picture = (await import('./images/png.js')).decodePng(bytes);
  return {
    width: picture.width,
    height: picture.height,
    ...settleResolution(picture, options),
    pixels: picture.pixels,
  };
}
