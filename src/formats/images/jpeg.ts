// jpeg-js allocates for the stated size before it sees any data, and accepts some files that end early. So the
// segments are checked here, and only those that the picture needs go to it.
import { decode } from 'jpeg-js';
import { bomb, checkSize, damaged, guarded, lacksPixels, unsupported } from '../limits.js';
import { levelTable } from '../picture.js';
import type { Picture, Resolution, Size } from '../picture.js';
import { hasText, nextMarker, Reader } from '../reader.js';
import { fromPerCm, isUsable } from '../resolution.js';
import { upright } from './orientation.js';
import { greyOfChannels, toGrey } from './samples.js';
import { firstDirectory, Tag } from './tiff-directory.js';

const FORMAT = 'JPEG image';
const [BASELINE, PROGRESSIVE, HUFFMAN, LAST_FRAME_TYPE] = [0xc0, 0xc2, 0xc4, 0xcf];
const [FIRST_RESTART, LAST_RESTART, END, SCAN, QUANTISATION, RESTART_INTERVAL] = [0xd0, 0xd7, 0xd9, 0xda, 0xdb, 0xdd];
const [JFIF, EXIF, ADOBE] = [0xe0, 0xe1, 0xee];
/** Each scan passes over the whole picture. Encoders write about ten. */
const MAX_SCANS = 64;
const MAX_SEGMENTS = 4096;
/** What jpeg-js counts for four channels of the largest picture. */
const MAX_MEMORY_MB = 512;

interface Frame extends Size {
  readonly components: readonly { readonly id: number; readonly across: number; readonly down: number }[];
}

interface Jpeg {
  readonly parts: Uint8Array[];
  frame?: Frame;
  resolution?: Resolution | undefined;
  orientation?: number;
  isRgb?: boolean;
  overrunsDecoder?: boolean;
}

export const decodeJpeg = (bytes: Uint8Array): Picture => decodeJpegPart(bytes, false, () => undefined);

/** Decodes a JPEG whose container knows whether it is stored as RGB, and which size it must have. */
export function decodeJpegPart(bytes: Uint8Array, isRgb: boolean, check: (size: Size) => void): Picture {
  const jpeg = readSegments(bytes);
  const { width, height, components } = jpeg.frame!;
  check({ width, height });
  const isNamedRgb = String.fromCharCode(...components.map(({ id }) => id)) === 'RGB';
  const { data } = guarded(FORMAT, () => {
    try {
      return decode(Buffer.concat(jpeg.parts), {
        useTArray: true,
        formatAsRGBA: false,
        colorTransform: components.length === 3 && !(isRgb || isNamedRgb || jpeg.isRgb),
        maxMemoryUsageInMB: MAX_MEMORY_MB,
      });
    } catch (error) {
      throw jpeg.overrunsDecoder ? unsupported(FORMAT, 'restart markers in subsampled progressive scans') : error;
    }
  });
  const pixels = toGrey(data, width * height, 3, greyOfChannels(components.length === 1 ? 1 : 3, levelTable(8)));
  return upright({ width, height, pixels, resolution: jpeg.resolution }, jpeg.orientation ?? 1);
}

function readSegments(bytes: Uint8Array): Jpeg {
  const jpeg: Jpeg = { parts: [bytes.subarray(0, 2)] };
  const file = new Reader(bytes, FORMAT).skip(2);
  const scanned = new Set<number>();
  let [scans, restartInterval] = [0, 0];
  for (let count = 0; count < MAX_SEGMENTS; count++) {
    const start = nextMarker(bytes, file.offset);
    if (start === bytes.length) throw lacksPixels(FORMAT);
    const marker = file.seek(start + 1).u8();
    if (marker === END) {
      if (!jpeg.frame?.components.every(({ id }) => scanned.has(id))) throw lacksPixels(FORMAT);
      jpeg.parts.push(bytes.subarray(start, start + 2));
      return jpeg;
    }
    if (marker >= FIRST_RESTART && marker <= LAST_RESTART) continue;
    const data = file.bytes(file.u16() - 2);
    if (marker === SCAN) {
      if (++scans > MAX_SCANS) throw bomb(FORMAT);
      const ids = Array.from({ length: data[0] ?? 0 }, (_, i) => data[1 + 2 * i]!);
      const hasMeans = data[1 + 2 * ids.length] === 0;
      if (hasMeans) ids.forEach((id) => scanned.add(id));
      jpeg.overrunsDecoder ||= overrunsDecoder(jpeg.frame, ids, restartInterval);
      file.seek(endOfScan(bytes, file.offset, unitsInScan(jpeg.frame, ids), restartInterval, hasMeans));
    } else if (marker === RESTART_INTERVAL) {
      restartInterval = new Reader(data, FORMAT).u16();
    } else if (marker >= BASELINE && marker <= LAST_FRAME_TYPE && marker !== HUFFMAN) {
      if (jpeg.frame) throw damaged(FORMAT, 'it has two frames');
      jpeg.frame = readFrame(marker, data);
    } else if (marker !== HUFFMAN && marker !== QUANTISATION) {
      readMetadata(jpeg, marker, data);
      if (marker !== ADOBE) continue;
    }
    jpeg.parts.push(bytes.subarray(start, file.offset));
  }
  throw damaged(FORMAT, 'it has too many segments');
}

function readFrame(marker: number, data: Uint8Array): Frame {
  const header = new Reader(data, FORMAT);
  const [depth, height, width, length] = [header.u8(), header.u16(), header.u16(), header.u8()];
  checkSize(FORMAT, width, height);
  if (marker > PROGRESSIVE) throw unsupported(FORMAT, 'lossless or arithmetic coding');
  if (depth !== 8 || ![1, 3, 4].includes(length)) throw unsupported(FORMAT, `${length} channels of ${depth} bits`);
  const components = Array.from({ length }, () => {
    const [id, sampling] = header.bytes(3);
    return { id: id!, across: sampling! >> 4, down: sampling! & 15 };
  });
  return { width, height, components };
}

/** How many minimum coded units a scan of these components holds. */
function unitsInScan(frame: Frame | undefined, ids: readonly number[]): number {
  const first = frame?.components.find(({ id }) => id === ids[0]);
  if (!frame || !first) throw damaged(FORMAT, 'it has data for no frame');
  const units = (side: number, axis: 'across' | 'down') => {
    const most = Math.max(...frame.components.map((component) => component[axis]));
    return Math.ceil((side * (ids.length === 1 ? first[axis] : 1)) / most / 8);
  };
  return units(frame.width, 'across') * units(frame.height, 'down');
}

/**
 * In a scan of one component, jpeg-js takes the last restart interval for a whole one. Where subsampling has added a row
 * of blocks below the picture, it reads on into that row, and past the scan's end.
 */
function overrunsDecoder(frame: Frame | undefined, ids: readonly number[], interval: number): boolean {
  const isTall = frame?.components.some(({ id, down }) => id === ids[0] && down > 1) ?? false;
  return ids.length === 1 && isTall && interval > 0 && unitsInScan(frame, ids) % interval !== 0;
}

function endOfScan(bytes: Uint8Array, start: number, units: number, interval: number, hasMeans: boolean): number {
  let end = nextMarker(bytes, start);
  let intervals = 1;
  for (; bytes[end + 1]! >= FIRST_RESTART && bytes[end + 1]! <= LAST_RESTART; intervals++) {
    end = nextMarker(bytes, end + 2);
  }
  // The mean of each block takes one bit at least.
  if ((interval > 0 && intervals * interval < units) || (hasMeans && (end - start) * 8 < units)) {
    throw lacksPixels(FORMAT);
  }
  return end;
}

function readMetadata(jpeg: Jpeg, marker: number, data: Uint8Array): void {
  let resolution: Resolution | undefined;
  try {
    if (marker === ADOBE && hasText(data, 'Adobe')) jpeg.isRgb = data[11] === 0;
    if (marker === JFIF && hasText(data, 'JFIF\0')) {
      const header = new Reader(data, FORMAT).skip(7);
      const [unit, x, y] = [header.u8(), header.u16(), header.u16()];
      resolution = [undefined, { x, y }, fromPerCm(x, y)][unit];
    }
    if (marker === EXIF && hasText(data, 'Exif\0\0')) {
      const tags = firstDirectory(data.subarray(6));
      jpeg.orientation = tags.value(Tag.orientation, 1);
      resolution = tags.resolution;
    }
  } catch {
    // Damaged metadata does the pixels no harm.
  }
  if (!isUsable(jpeg.resolution)) jpeg.resolution = resolution;
}
