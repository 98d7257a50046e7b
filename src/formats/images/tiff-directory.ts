import { damaged, MAX_FINGERS, tooManyFingers, unsupported } from '../limits.js';
import { CM_PER_INCH, scaled } from '../picture.js';
import type { Resolution } from '../picture.js';
import { Reader } from '../reader.js';

export const TIFF = 'TIFF image';
export const Tag = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
} as const;

const RATIONAL = 5;
/** Bytes for each value of the types that an image's layout is given in. */
const TYPE_SIZES: Record<number, number> = { 1: 1, 3: 2, 4: 4, [RATIONAL]: 8, 7: 1 };
const ENTRY_BYTES = 12;
/** The smallest tiles of the largest picture, in four planes. */
const MAX_VALUES = 1 << 18;
const MAX_ENTRIES = 1024;
const BIG_TIFF = 43;
const THUMBNAIL_OR_MASK = 0b101;

/** The tags of one page of a TIFF, or of a JPEG's Exif data. Values are read only when asked for. */
export class Directory {
  readonly littleEndian: boolean;
  readonly offset: number;
  readonly next: number;
  readonly #file: Reader;
  readonly #count: number;

  constructor(bytes: Uint8Array, offset: number) {
    this.littleEndian = bytes[0] === 0x49;
    this.#file = new Reader(bytes, TIFF, this.littleEndian ? 'little' : 'big');
    this.#count = this.#file.seek(offset).u16();
    if (this.#count > MAX_ENTRIES) throw damaged(TIFF, 'it has too many tags');
    this.offset = offset;
    this.next = this.#file.skip(this.#count * ENTRY_BYTES).remaining >= 4 ? this.#file.u32() : 0;
  }

  values(tag: number, most = MAX_VALUES): number[] {
    const file = this.#file;
    for (let i = 0; i < this.#count; i++) {
      if (file.seek(this.offset + 2 + i * ENTRY_BYTES).u16() !== tag) continue;
      const [type, length] = [file.u16(), file.u32()];
      const size = TYPE_SIZES[type];
      if (!size) return [];
      if (length > MAX_VALUES) throw damaged(TIFF, `its tag ${tag} is too long`);
      if (size * length > 4) file.seek(file.u32());
      return Array.from({ length: Math.min(length, most) }, () =>
        type === RATIONAL ? file.u32() / (file.u32() || 1) : file.uint(size),
      );
    }
    return [];
  }

  /** A whole number. */
  value(tag: number, otherwise: number): number {
    return Math.floor(this.values(tag, 1)[0] ?? otherwise);
  }

  get resolution(): Resolution | undefined {
    const [x] = this.values(Tag.xResolution, 1);
    const [y] = this.values(Tag.yResolution, 1);
    const factor = [undefined, undefined, 1, CM_PER_INCH][this.value(Tag.resolutionUnit, 2)];
    return x && factor ? scaled(x, y ?? x, factor) : undefined;
  }
}

export function firstDirectory(bytes: Uint8Array): Directory {
  const file = new Reader(bytes, TIFF, bytes[0] === 0x49 ? 'little' : 'big').skip(2);
  if (file.u16() === BIG_TIFF) throw unsupported(TIFF, 'the BigTIFF layout');
  return new Directory(bytes, file.u32());
}

/** The pages of a TIFF, without thumbnails. A link that leads in a circle or out of the file ends the list. */
export function readDirectories(bytes: Uint8Array): Directory[] {
  const all = [firstDirectory(bytes)];
  const seen = new Set([0, all[0]!.offset]);
  for (let { next } = all[0]!; !seen.has(next); next = all.at(-1)!.next) {
    if (all.length >= MAX_FINGERS) throw tooManyFingers();
    seen.add(next);
    try {
      all.push(new Directory(bytes, next));
    } catch {
      break;
    }
  }
  const pages = all.filter((directory) => !(directory.value(Tag.subfileType, 0) & THUMBNAIL_OR_MASK));
  return pages.length > 0 ? pages : all;
}
