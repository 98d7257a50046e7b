import { bomb, checkSize, damaged, lacksPixels, unsupported } from '../limits.js';
import { scaled } from '../picture.js';
import type { Resolution, Size } from '../picture.js';
import { asBuffer, Reader } from '../reader.js';
import { INCHES_PER_METRE } from './png-writer.js';

export const JPEG_2000 = 'JPEG 2000 image';
const [START, SIZE, CODING, COMPONENT_CODING] = [0xff4f, 0xff51, 0xff52, 0xff53];
const [TILE, DATA, END] = [0xff90, 0xff93, 0xffd9];
const MAX_BOXES = 1024;
const MAX_SEGMENTS = 1 << 16;
/** The decoder allocates for each tile, code-block and precinct, whatever data follows. Usual blocks are 64 × 64. */
const MAX_TILES = 4096;
const MAX_BLOCKS = 1 << 17;
const MAX_PACKETS = 1 << 22;

export interface Jpeg2000Layout {
  /** The file up to the end of its codestream. */
  readonly file: Uint8Array;
  readonly resolution: Resolution | undefined;
}

/** Checks that a JP2 file or a bare codestream is whole and within the limits. */
export function readLayout(bytes: Uint8Array): Jpeg2000Layout {
  const file = new Reader(bytes, JPEG_2000);
  const resolution = bytes[0] === 0xff ? undefined : readBoxes(file);
  return { file: bytes.subarray(0, endOfCodestream(bytes, file)), resolution };
}

/** Leaves the reader at the codestream. */
function readBoxes(file: Reader): Resolution | undefined {
  let resolution: Resolution | undefined;
  for (let count = 0; count < MAX_BOXES; count++) {
    const start = file.offset;
    const [short, type] = [file.u32(), file.text(4)];
    const length = short === 1 ? file.skip(2).uint(6) : short;
    if (type === 'jp2c') return resolution;
    if (type === 'jp2h' || type === 'res ') continue;
    const box = new Reader(file.bytes(start + length - file.offset), JPEG_2000);
    if (type === 'pclr' && box.skip(2).u8() > 4) throw unsupported(JPEG_2000, 'a palette of more than 4 channels');
    // The resolution of the capture counts before the one meant for display.
    if (type === 'resc' || (type === 'resd' && !resolution)) {
      const [down, across] = [box.u16() / box.u16(), box.u16() / box.u16()];
      const [downPower, acrossPower] = new Int8Array(box.bytes(2));
      resolution = scaled(across * 10 ** acrossPower!, down * 10 ** downPower!, 1 / INCHES_PER_METRE);
    }
  }
  throw damaged(JPEG_2000, 'it has too many boxes');
}

function endOfCodestream(bytes: Uint8Array, file: Reader): number {
  if (file.u16() !== START || file.u16() !== SIZE) throw damaged(JPEG_2000, 'it has no header');
  const grid = readGrid(new Reader(file.bytes(file.u16() - 2), JPEG_2000));
  const tiles = new Set<number>();
  let tileEnd = 0;
  for (let count = 0; count < MAX_SEGMENTS; count++) {
    const marker = file.u16();
    if (marker === END) {
      if (tiles.size < grid.tiles) throw lacksPixels(JPEG_2000);
      return file.offset;
    }
    if (marker === DATA) {
      // A length of zero means that the tile runs to the end marker.
      const end = tileEnd || asBuffer(bytes).indexOf(Buffer.of(0xff, 0xd9), file.offset);
      file.skip(end - file.offset);
      continue;
    }
    const start = file.offset - 2;
    const segment = new Reader(file.bytes(file.u16() - 2), JPEG_2000);
    if (marker === TILE) {
      tiles.add(segment.u16());
      const length = segment.u32();
      tileEnd = length && start + length;
    }
    if (marker === CODING) checkCoding(grid, segment.u8(), segment.skip(1).u16(), segment.skip(1));
    if (marker === COMPONENT_CODING) checkCoding(grid, segment.skip(1).u8(), 1, segment);
  }
  throw damaged(JPEG_2000, 'it has too many segments');
}

interface Grid extends Size {
  readonly tiles: number;
  readonly channels: number;
}

function readGrid(header: Reader): Grid {
  header.skip(2);
  const [right, bottom, left, top] = [header.u32(), header.u32(), header.u32(), header.u32()];
  const [tileWidth, tileHeight, tileLeft, tileTop] = [header.u32(), header.u32(), header.u32(), header.u32()];
  const [width, height] = [right - left, bottom - top];
  checkSize(JPEG_2000, width, height);
  const tiles = Math.ceil((right - tileLeft) / tileWidth) * Math.ceil((bottom - tileTop) / tileHeight);
  if (!(tiles <= MAX_TILES)) throw bomb(JPEG_2000);
  const channels = header.u16();
  if (channels !== 1 && channels !== 3) throw unsupported(JPEG_2000, `${channels} channels, rather than grey or RGB`);
  for (let i = 0; i < channels; i++) {
    const [depth, across, down] = [(header.u8() & 0x7f) + 1, header.u8(), header.u8()];
    if (depth > 16) throw unsupported(JPEG_2000, `samples of ${depth} bits`);
    if (across !== 1 || down !== 1) throw unsupported(JPEG_2000, 'subsampled channels');
  }
  return { width, height, tiles, channels };
}

function checkCoding(grid: Grid, style: number, layers: number, coding: Reader): void {
  const [levels, blockWidthPower, blockHeightPower] = [coding.u8(), coding.u8() + 2, coding.u8() + 2];
  const samples = grid.width * grid.height * grid.channels;
  const precinctPowers = style & 1 ? coding.skip(2).bytes(levels + 1) : [];
  let precincts = grid.tiles * grid.channels * (levels + 1);
  precinctPowers.forEach((powers, level) => {
    precincts += samples / 4 ** (levels - level) / 2 ** ((powers & 15) + (powers >> 4));
  });
  const blocks = samples / 2 ** (blockWidthPower + blockHeightPower);
  if (Math.max(blocks, precincts) > MAX_BLOCKS || precincts * layers > MAX_PACKETS) throw bomb(JPEG_2000);
}
