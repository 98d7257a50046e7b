// Files put together byte by byte from the formats' layouts, for the cases that no encoder at hand writes.
import { crc32 } from 'node:zlib';
import { HEIGHT, plane, WIDTH } from './pattern.js';

export const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));
export const u16 = (...values) => values.flatMap((value) => [(value >> 8) & 255, value & 255]);
export const u32 = (...values) => values.flatMap((value) => u16(value >>> 16, value));
export const le16 = (...values) => values.flatMap((value) => u16(value).reverse());
export const le32 = (...values) => values.flatMap((value) => u32(value).reverse());

export function png({ width = WIDTH, height = HEIGHT, depth = 8, colourType = 0 }, chunks) {
  const all = [['IHDR', [...u32(width, height), depth, colourType, 0, 0, 0]], ...chunks, ['IEND', []]];
  const framed = all.map(([type, data]) => join(u32(data.length), type, data, u32(crc32(join(type, data)))));
  return join('\x89PNG\r\n\x1a\n', ...framed);
}

export const greyRamp = (count) =>
  Array.from({ length: count }, (_, i) => [...Array(3).fill((i * 255) / (count - 1)), 0]).flat();

export function bmp({ width = WIDTH, height = HEIGHT, depth = 8, compression = 0, table = [], header = 40 }, data) {
  const start = 54 + table.length;
  const info = [...le32(header, width, height), ...le16(1, depth), ...le32(compression, data.length, 3780, 3780, 0, 0)];
  return join('BM', le32(start + data.length, 0, start), info, table, data);
}

/** One strip of grey; `tags` adds to or replaces the usual ones. */
export function tiff(tags, data, next = 0) {
  const entries = Object.entries({ 256: WIDTH, 257: HEIGHT, 258: 8, 262: 1, 273: 8, 279: data.length, ...tags });
  const directory = entries.flatMap(([tag, value]) => [...le16(Number(tag), 4), ...le32(1, value)]);
  return join('II*\0', le32(8 + data.length), data, le16(entries.length), directory, le32(next));
}

const segment = (marker, ...parts) => join([0xff, marker], u16(join(...parts).length + 2), ...parts);

/** A WSQ of Haar filters in which only subband 0 is sent; each coefficient takes one byte. */
export function wsq({
  width = 64,
  height = 64,
  comment = 'NIST_COM 2\nPPI 600',
  blocks = [[181, 182, 179, 178]],
} = {}) {
  const root = (sign) => [sign, 9, ...u32(707106781)];
  const bins = [0, ...u16(320), 0, ...u16(320), ...Array(63 * 6).fill(0)];
  const counts = Array.from({ length: 16 }, (_, i) => (i === 7 ? 255 : 0));
  const symbols = Array.from({ length: 255 }, (_, i) => i);
  return join(
    [0xff, 0xa0],
    segment(0xa8, comment),
    segment(0xa4, [2, 2], root(0), root(1)),
    segment(0xa5, [1, ...u16(5)], bins),
    segment(0xa2, [0, 255], u16(height, width), [0, ...u16(128), 0, ...u16(1), 2, 0, 0]),
    segment(0xa6, [0], counts, symbols),
    segment(0xa3, [0]),
    ...blocks.flatMap((block, i) => (i === 0 ? [block] : [[0xff, 0xb0 + ((i - 1) % 8)], block])),
    [0xff, 0xa1],
  );
}

export function imageRecord(edition, views, { unit = 1, resolution = [600, 400], depth = 8, compression = 0 } = {}) {
  const coding = [unit, ...u16(500, 500, ...resolution), depth, compression];
  if (edition === 'iso-19794-4:2011') {
    const bodies = views.map(({ data, position = 0, off = 0 }) => {
      const details = [...Array(14).fill(0), 1, ...Array(5).fill(9), 1, 7, 7, 7];
      const body = join(details, [position, 0], coding, [0], u16(WIDTH, HEIGHT), u32(data.length), data);
      return join(u32(body.length + 4 + off), body);
    });
    return join('FIR\x00020\0', u32(16 + join(...bodies).length), u16(views.length), [1, views.length], ...bodies);
  }
  const bodies = views.map(({ data, position = 0, off = 0 }) =>
    join(u32(data.length + 14 + off), [position, 1, 1, 80, 0], u16(WIDTH, HEIGHT), [0], data),
  );
  const fingers = new Set(views.map(({ position }) => position)).size;
  const rest = join(
    edition === 'ansi-381-2004' ? u16(0x33, 0xfe08) : [],
    u16(0, 31),
    [fingers],
    coding,
    [0, 0],
    ...bodies,
  );
  return join('FIR\x00010\0', [0, 0], u32(14 + rest.length), rest);
}

/** Three minutiae: an ending at 90°, a bifurcation at 270° and another kind at 0°. */
export function minutiaeRecord(edition, { positions = [7], perCm = [197, 197], size = [300, 400], bytes = 6 } = {}) {
  const [quarter, threeQuarters] = edition.startsWith('iso') ? [64, 192] : [45, 135];
  const minutiae = [
    [...u16(0x4000 + 10, 20), quarter, 90],
    [...u16(0x8000 + 299, 399), threeQuarters, 0],
    [...u16(30, 40), 0, 254],
  ];
  const tail = [3, ...minutiae.flatMap((minutia) => minutia.slice(0, bytes)), ...u16(6, 1, 6, 0)];
  const count = positions.length;
  if (edition === 'iso-19794-2:2011') {
    const views = positions.map((position) => {
      const view = join(Array(16).fill(0), [position, 0], u16(...perCm), [0], u16(...size), [bytes << 4], tail);
      return join(u32(view.length + 4), view);
    });
    return join('FMR\x00030\0', u32(15 + join(...views).length), u16(count), [1], ...views);
  }
  if (edition === 'ansi-378-2009') {
    const views = join(...positions.map((position) => join([position, 0, 0, 80], u16(0, 0, ...size, ...perCm), tail)));
    return join('FMR\x00030\0', u32(21 + views.length), u16(0x42, 0x11), [0, 0, 0, count, 0], views);
  }
  const body = join(u16(0, ...size, ...perCm), [count, 0], ...positions.map((position) => [position, 0, 80, ...tail]));
  const header = {
    'iso-19794-2:2005': u32(12 + body.length),
    'ansi-378-2004': u16(14 + body.length, 0x33, 0xfeff),
    'ansi-378-2004 long': [0, 0, ...u32(18 + body.length), ...u16(0x33, 0xfeff)],
  };
  return join('FMR\0 20\0', header[edition], body);
}

export const proprietaryBlock = (kind) =>
  join([0, 0xe8], le16(313), [0xc8, kind, 0xe3, 0x73, 0x5c], Array(308).fill(0x55), [0x6f]);

export const xml = (bytes, code = 1769473) =>
  `<?xml version="1.0" encoding="UTF-8"?><Fid><Bytes>${bytes.toString('base64')}</Bytes>` +
  `<Format>${code}</Format><Version>1.0.0</Version></Fid>`;

export const base64url = (data) => Buffer.from(data).toString('base64url');

export const imageObject = (data = plane(), format = {}, compression = 0) => ({
  Compression: compression,
  Data: base64url(data),
  Format: { iHeight: HEIGHT, iWidth: WIDTH, iXdpi: 700, iYdpi: 700, uBPP: 8, uPadding: 2, uPolarity: 2, ...format },
  Header: { DeviceId: 0, iDataAcquisitionProgress: 100, uDataType: 1 },
  Version: 1,
});

export const bioSample = (data, header = {}) => ({
  Data: base64url(data),
  Header: { Encryption: 0, Factor: 8, Format: { FormatID: 0, FormatOwner: 51 }, Quality: -1, Type: 1, ...header },
  Version: 1,
});
