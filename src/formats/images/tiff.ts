import { bomb, checkSize, damaged, lacksPixels, LENGTH_SLACK, unsupported } from '../limits.js';
import { levelTable, luma, unpackBits } from '../picture.js';
import type { Picture, Size } from '../picture.js';
import { upright } from './orientation.js';
import { greyOfChannels, toGrey } from './samples.js';
import type { GreyOf } from './samples.js';
import { blockStride, decodeBlock, JPEG, measureBlock, PACK_BITS, PLAIN } from './tiff-blocks.js';
import type { Block } from './tiff-blocks.js';
import { readDirectories, Tag, TIFF } from './tiff-directory.js';
import type { Directory } from './tiff-directory.js';

const [WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE] = [0, 1, 2, 3];
const [PREMULTIPLIED_ALPHA, STRAIGHT_ALPHA] = [1, 2];
const MAX_CHANNELS = 4;
/** Tiles overhang the picture, and a usual one of 512 × 512 may cover a tiny picture many times. */
const SPARE_TILE_PIXELS = 1024 * 1024;
const REVERSED_BITS = new Uint8Array(256).map((_, i) =>
  parseInt([...i.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

/** One strip or tile: in one piece, or in one for each channel. */
interface Area {
  readonly left: number;
  readonly top: number;
  readonly block: Block;
  readonly planes: readonly Uint8Array[];
}

export async function decodeTiff(bytes: Uint8Array, page: number): Promise<Picture> {
  const tags = readDirectories(bytes)[page]!;
  const [width, height] = [tags.value(Tag.width, 0), tags.value(Tag.height, 0)];
  checkSize(TIFF, width, height);
  const areas = locateAreas(bytes, tags, { width, height });
  const rowsOf = areas[0]!.block.compression === JPEG ? await jpegRows(tags) : sampleRows(tags);
  const pixels = new Uint8Array(width * height);
  for (const area of areas) {
    const greyRow = await rowsOf(area);
    for (let y = 0; y < Math.min(area.block.height, height - area.top); y++) {
      pixels.set(greyRow(y).subarray(0, width - area.left), (area.top + y) * width + area.left);
    }
  }
  return upright({ width, height, pixels, resolution: tags.resolution }, tags.value(Tag.orientation, 1));
}

function readBlockLayout(tags: Directory, { width, height }: Size): Block {
  const [depth = 1, ...otherDepths] = tags.values(Tag.bitsPerSample);
  const channels = tags.value(Tag.samplesPerPixel, 1);
  const compression = tags.value(Tag.compression, PLAIN);
  // libtiff applies the predictor only with the compressions that it was made for.
  const predictor = compression === PLAIN || compression === PACK_BITS ? 1 : tags.value(Tag.predictor, 1);
  const isWholeNumber = tags.value(Tag.sampleFormat, 1) % 3 === 1 && Number.isInteger(depth);
  if (!isWholeNumber || depth < 1 || depth > 16 || otherDepths.some((other) => other !== depth)) {
    throw unsupported(TIFF, 'samples other than unsigned whole numbers of up to 16 bits');
  }
  if (channels < 1 || channels > MAX_CHANNELS) throw unsupported(TIFF, `${channels} channels`);
  if (predictor > 2 || (predictor === 2 && depth % 8)) throw unsupported(TIFF, `predictor ${predictor}`);
  const fullHeight = tags.value(Tag.tileHeight, Math.min(height, tags.value(Tag.rowsPerStrip, 0) || height));
  const size = { width: tags.value(Tag.tileWidth, width), height: fullHeight };
  checkSize(TIFF, size.width, size.height);
  if (size.width * size.height > 4 * width * height + SPARE_TILE_PIXELS) throw bomb(TIFF);
  return { ...size, fullHeight, depth, channels, compression, predictor, littleEndian: tags.littleEndian };
}

/** Finds and checks all the data before any is decoded. */
function locateAreas(bytes: Uint8Array, tags: Directory, size: Size): Area[] {
  const layout = readBlockLayout(tags, size);
  const isTiled = tags.values(Tag.tileOffsets).length > 0;
  const offsets = tags.values(isTiled ? Tag.tileOffsets : Tag.stripOffsets);
  const lengths = tags.values(isTiled ? Tag.tileByteCounts : Tag.stripByteCounts);
  const planeCount = tags.value(Tag.planarConfiguration, 1) === 2 ? layout.channels : 1;
  const across = Math.ceil(size.width / layout.width);
  const count = across * Math.ceil(size.height / layout.height);
  if (offsets.length < count * planeCount) throw lacksPixels(TIFF);
  if (planeCount > 1 && layout.compression === JPEG) throw unsupported(TIFF, 'JPEG in separate planes');
  const isReversed = tags.value(Tag.fillOrder, 1) === 2 && layout.compression !== JPEG;
  // Blocks may share their bytes, but not so often that a small file costs as much as a huge one.
  let budget = 2 * bytes.length + count * planeCount * LENGTH_SLACK + 8 * size.width * size.height;

  return Array.from({ length: count }, (_, i) => {
    const [left, top] = [(i % across) * layout.width, Math.floor(i / across) * layout.height];
    const height = isTiled ? layout.height : Math.min(layout.height, size.height - top);
    const block = { ...layout, height, channels: layout.channels / planeCount };
    const planes = Array.from({ length: planeCount }, (_, plane) => {
      const start = offsets[plane * count + i]!;
      const end = start + (lengths[plane * count + i] || bytes.length - start);
      if (layout.compression !== PLAIN && end > bytes.length + LENGTH_SLACK) throw lacksPixels(TIFF);
      const data = bytes.subarray(start, end + LENGTH_SLACK);
      const used = measureBlock(isReversed ? new Uint8Array(data).map((byte) => REVERSED_BITS[byte]!) : data, block);
      if ((budget -= isReversed ? data.length : used.length) < 0) throw bomb(TIFF);
      return used;
    });
    return { left, top, block, planes };
  });
}

type GreyRow = (y: number) => Uint8Array;
type RowSource = (area: Area) => GreyRow | Promise<GreyRow>;

async function jpegRows(tags: Directory): Promise<RowSource> {
  const { decodeJpegPart } = await import('./jpeg.js');
  const tables = Uint8Array.from(tags.values(Tag.jpegTables));
  const photometric = tags.value(Tag.photometric, BLACK_IS_ZERO);
  return ({ planes: [data], block }) => {
    // The shared tables are a JPEG file without a picture: its end and the block's start are dropped.
    const file = tables.length > 4 ? Buffer.concat([tables.subarray(0, -2), data!.subarray(2)]) : data!;
    const { width, pixels } = decodeJpegPart(file, photometric === RGB, (size) => {
      if (size.width !== block.width || size.height < block.height || size.height > block.fullHeight) {
        throw damaged(TIFF, 'a part of it has the wrong size');
      }
    });
    const greys = photometric === WHITE_IS_ZERO ? pixels.map((grey) => 255 - grey) : pixels;
    return (y) => greys.subarray(y * width, (y + 1) * width);
  };
}

function sampleRows(tags: Directory): RowSource {
  const channels = tags.value(Tag.samplesPerPixel, 1);
  const greyOf = greyConverter(tags, channels, tags.value(Tag.bitsPerSample, 1));
  return async ({ block, planes }) => {
    const stride = blockStride(block);
    const count = block.width * block.channels;
    const decoded = await Promise.all(planes.map((data) => decodeBlock(data, block)));
    return (y) => {
      const rows = decoded.map((data) =>
        block.depth === 16
          ? new Uint16Array(data.buffer, y * stride, count)
          : unpackBits(data.subarray(y * stride), block.depth, count),
      );
      const values =
        rows.length === 1
          ? rows[0]!
          : new Uint16Array(count * channels).map((_, i) => rows[i % channels]![Math.floor(i / channels)]!);
      return toGrey(values, block.width, channels, greyOf);
    };
  };
}

function greyConverter(tags: Directory, channels: number, depth: number): GreyOf {
  const photometric = tags.value(Tag.photometric, channels < 3 ? BLACK_IS_ZERO : RGB);
  if (photometric === PALETTE) return paletteConverter(tags.values(Tag.colourMap), 2 ** depth);
  const colours = photometric === RGB ? 3 : 1;
  if (photometric > PALETTE || channels < colours) throw unsupported(TIFF, 'colours other than grey, palette or RGB');
  const level = levelTable(depth);
  const greyOf = greyOfChannels(colours, photometric === WHITE_IS_ZERO ? level.toReversed() : level);
  const extra = channels > colours ? tags.value(Tag.extraSamples, 0) : 0;
  if (extra !== PREMULTIPLIED_ALPHA && extra !== STRAIGHT_ALPHA) return greyOf;
  return (values, at) => {
    const alpha = level[values[at + colours]!]!;
    const covered = extra === STRAIGHT_ALPHA ? Math.round((greyOf(values, at) * alpha) / 255) : greyOf(values, at);
    return Math.min(255, covered + 255 - alpha);
  };
}

function paletteConverter(map: readonly number[], entries: number): GreyOf {
  if (map.length < 3 * entries) throw damaged(TIFF, 'its palette is missing');
  // The entries should have 16 bits, but some writers give 8.
  const shift = map.some((value) => value > 255) ? 8 : 0;
  const part = (index: number) => map[index]! >> shift;
  const greys = new Uint8Array(entries).map((_, i) => luma(part(i), part(entries + i), part(2 * entries + i)));
  return (values, at) => greys[values[at]!]!;
}
