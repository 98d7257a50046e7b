import { RidgekitError } from '../../contracts/errors.js';
import { amended } from '../finger.js';
import type { FormatName, ImageFinger } from '../finger.js';
import { openImageFile } from '../images/index.js';
import { openPixels, pixelBytes } from '../images/pixels.js';
import { checkSize, damaged, LENGTH_SLACK, unsupported } from '../limits.js';
import type { Resolution, Size } from '../picture.js';
import { hasText, Reader } from '../reader.js';
import { fromPerCm, isUsable } from '../resolution.js';
import { checkFingerCount, firstThatReads, skipCaptureDetails } from './shared.js';

const FORMAT = 'image record';
const [PER_INCH, PER_CM] = [1, 2];
const [UNCOMPRESSED, BIT_PACKED, LAST_COMPRESSION] = [0, 1, 6];
const VIEW_HEADER = 14;
/** Where the editions of 2004 and 2005 give the count of fingers, which the unit follows. */
const EARLY_EDITIONS = [
  { format: 'ansi-381-2004', countOffset: 22 },
  { format: 'iso-19794-4:2005', countOffset: 18 },
] as const;

interface Coding {
  readonly resolution: Resolution | undefined;
  readonly depth: number;
  readonly compression: number;
}

interface View extends Size, Coding {
  readonly position: number;
  /** Where the image starts and ends in the file, and where the view ends, as stated. */
  readonly start: number;
  readonly end: number;
  readonly next: number;
}

/** The fingers of an ISO 19794-4 or ANSI 381 record, if that is what the bytes are. */
export function openImageRecord(bytes: Uint8Array): ImageFinger[] | undefined {
  if (!hasText(bytes, 'FIR\0')) return undefined;
  const version = new Reader(bytes, FORMAT).skip(4).text(4);
  if (version === '020\0') return readIso2011(bytes);
  if (version !== '010\0') {
    throw new RidgekitError(
      'NOT_SUPPORTED',
      'This image record is of an unknown edition. Ridgekit reads ISO 19794-4 of 2005 and 2011, and ANSI 381 of ' +
        '2004: export it as one of these, or as PNG.',
    );
  }
  const [first, ...others] = EARLY_EDITIONS.filter(
    ({ countOffset }) => bytes[countOffset]! >= 1 && [PER_INCH, PER_CM].includes(bytes[countOffset + 1]!),
  ).map((edition) => () => readEarlyEdition(bytes, edition));
  if (!first) throw damaged(FORMAT, 'its header is cut short, or names no finger or no unit of resolution');
  return firstThatReads([first, ...others]);
}

function readCoding(file: Reader): Coding {
  const [unit, x, y] = [file.u8(), file.skip(4).u16(), file.u16()];
  const resolution = unit === PER_CM ? fromPerCm(x, y) : unit === PER_INCH ? { x, y } : undefined;
  return { resolution, depth: file.u8(), compression: file.u8() };
}

function readEarlyEdition(bytes: Uint8Array, { format, countOffset }: (typeof EARLY_EDITIONS)[number]): ImageFinger[] {
  const file = new Reader(bytes, FORMAT);
  const length = Math.min(file.skip(8).uint(6), bytes.length);
  const [count, coding] = [file.seek(countOffset).u8(), readCoding(file)];
  const readView = (offset: number): View => {
    const [end, position] = [offset + file.seek(offset).u32(), file.u8()];
    const size = { width: file.skip(4).u16(), height: file.u16() };
    return { ...coding, ...size, position, start: offset + VIEW_HEADER, end, next: end };
  };
  // The count is of fingers, and each may have several views.
  return readViews(bytes, format, file.skip(2).offset, count, length, readView);
}

function readIso2011(bytes: Uint8Array): ImageFinger[] {
  const file = new Reader(bytes, FORMAT).skip(12);
  const [count, hasCertification] = [file.u16(), file.u8() !== 0];
  const readView = (offset: number): View => {
    const next = offset + file.seek(offset).u32();
    skipCaptureDetails(file, hasCertification);
    const [position, coding] = [file.u8(), readCoding(file.skip(1))];
    const [width, height, length] = [file.skip(1).u16(), file.u16(), file.u32()];
    return { ...coding, width, height, position, start: file.offset, end: file.offset + length, next };
  };
  return readViews(bytes, 'iso-19794-4:2011', file.skip(1).offset, count, 0, readView);
}

/** Reads `count` views, and any more that start well before `length`. */
function readViews(
  bytes: Uint8Array,
  format: FormatName,
  start: number,
  count: number,
  length: number,
  readView: (offset: number) => View,
): ImageFinger[] {
  checkFingerCount(FORMAT, count);
  let view = readView(start);
  const fingers = [toFinger(bytes, format, view)];
  while (fingers.length < count || view.next + LENGTH_SLACK < length) {
    const found = findView(view.next, (offset) => {
      const candidate = readView(offset);
      return { view: candidate, finger: toFinger(bytes, format, candidate) };
    });
    if ('error' in found) {
      if (fingers.length < count) throw found.error;
      break;
    }
    view = found.view;
    checkFingerCount(FORMAT, fingers.push(found.finger));
  }
  return fingers;
}

/** The length of the view before may be a few bytes off, so the nearest place where a view reads is taken. */
function findView<T>(stated: number, read: (offset: number) => T): T | { readonly error: unknown } {
  const shifts = Array.from({ length: VIEW_HEADER }, (_, i) => [i + 1, -i - 1]).flat();
  try {
    return firstThatReads([() => read(stated), ...shifts.map((shift) => () => read(stated + shift))]);
  } catch (error) {
    return { error };
  }
}

function toFinger(bytes: Uint8Array, format: FormatName, view: View): ImageFinger {
  const { compression, position, resolution } = view;
  const data = bytes.subarray(view.start, view.end + LENGTH_SLACK);
  let finger: ImageFinger | undefined;
  if (compression === UNCOMPRESSED || compression === BIT_PACKED) {
    const layout = { ...view, packed: compression === BIT_PACKED };
    finger = openPixels(FORMAT, data, layout);
    if (view.end - view.start > pixelBytes(layout) + Math.max(LENGTH_SLACK, view.width)) {
      throw damaged(FORMAT, 'its image is longer than its width and height allow');
    }
  } else {
    checkSize(FORMAT, view.width || 1, view.height || 1);
    // Writers and editions number the compressions differently, so the image's own signature decides.
    finger = openImageFile(data)?.[0];
    if (!finger && compression > LAST_COMPRESSION) throw unsupported(FORMAT, `compression ${compression}`);
    if (!finger) throw damaged(FORMAT, 'its compressed image is missing');
  }
  if (Math.max(view.end, view.next) > bytes.length + LENGTH_SLACK) throw damaged(FORMAT, 'it is cut short');
  if (view.next + LENGTH_SLACK < view.end || view.next <= view.start) throw damaged(FORMAT, 'its lengths disagree');
  const stated = amended(finger, (picture) => (isUsable(resolution) ? { ...picture, resolution } : picture));
  return { ...stated, format, position };
}
