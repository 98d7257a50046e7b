import { UNKNOWN_POSITION } from '../finger.js';
import type { ImageFinger, ImageFormat } from '../finger.js';
import { checkSize } from '../limits.js';
import type { Picture } from '../picture.js';
import { asBuffer } from '../reader.js';
import { PNG_SIGNATURE } from './png-writer.js';
import { readDirectories } from './tiff-directory.js';

/** A reader's picture is smaller; a grey PNG of this size takes about 10 ms. */
const QUICK_PNG_PIXELS = 600_000;
const BMP_HEADER_SIZES = [12, 16, 40, 52, 56, 64, 108, 124];

interface Codec {
  readonly format: ImageFormat;
  recognises(head: string): boolean;
  isQuick?(bytes: Buffer): boolean;
  load(): Promise<(bytes: Uint8Array, page: number) => Picture | Promise<Picture>>;
}

const startsWith =
  (...signatures: string[]) =>
  (head: string) =>
    signatures.some((signature) => head.startsWith(signature));

const CODECS: readonly Codec[] = [
  {
    format: 'png',
    recognises: startsWith(PNG_SIGNATURE),
    isQuick(bytes) {
      if (bytes.length < 24 || bytes.toString('latin1', 12, 16) !== 'IHDR') return true;
      const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
      checkSize('PNG image', width, height);
      return width * height <= QUICK_PNG_PIXELS;
    },
    load: async () => (await import('./png.js')).decodePng,
  },
  {
    format: 'bmp',
    recognises: (head) =>
      head.startsWith('BM') && BMP_HEADER_SIZES.includes(head.charCodeAt(14)) && head.startsWith('\0\0\0', 15),
    isQuick: (bytes) => bytes[30] === 0 && bytes[28]! >= 8,
    load: async () => (await import('./bmp.js')).decodeBmp,
  },
  {
    format: 'tiff',
    recognises: startsWith('II*\0', 'MM\0*', 'II+\0', 'MM\0+'),
    load: async () => (await import('./tiff.js')).decodeTiff,
  },
  {
    format: 'jpeg',
    recognises: startsWith('\xff\xd8\xff'),
    load: async () => (await import('./jpeg.js')).decodeJpeg,
  },
  {
    format: 'jpeg-2000',
    recognises: startsWith('\0\0\0\x0cjP  ', '\xff\x4f\xff\x51'),
    load: async () => (await import('./jpeg-2000.js')).decodeJpeg2000,
  },
  {
    format: 'pgm',
    recognises: (head) => /^(\xef\xbb\xbf)?P[1-6]\s*(#|\s\d)/.test(head),
    isQuick: (bytes) => bytes[1] === '5'.charCodeAt(0),
    load: async () => (await import('./pgm.js')).decodePgm,
  },
  {
    format: 'wsq',
    recognises: (head) => /^\xff\xa0\xff[\xa2-\xa8]/.test(head),
    load: async () => (await import('../wsq/index.js')).decodeWsq,
  },
];

/** The pictures in an image file, if that is what the bytes are. Only a TIFF has more than one. */
export function openImageFile(bytes: Uint8Array): ImageFinger[] | undefined {
  const buffer = asBuffer(bytes);
  const head = buffer.toString('latin1', 0, 32);
  const codec = CODECS.find((candidate) => candidate.recognises(head));
  if (!codec) return undefined;
  const quick = codec.isQuick?.(buffer) ?? false;
  return Array.from({ length: codec.format === 'tiff' ? readDirectories(bytes).length : 1 }, (_, page) => ({
    kind: 'image',
    format: codec.format,
    position: UNKNOWN_POSITION,
    quick,
    decode: async () => (await codec.load())(bytes, page),
  }));
}
