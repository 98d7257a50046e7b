import { bomb, lacksPixels } from '../limits.js';
import type { Size } from '../picture.js';

const [END_OF_LINE, END_OF_BITMAP, MOVE] = [0, 1, 2];
/** Writers may encode the padding of a row as well. */
const PADDING_PIXELS = 8;

/** Expands RLE4 or RLE8 to grey, in the file's order of rows. Pixels that the file skips are white. */
export function expandRuns(
  format: string,
  data: Uint8Array,
  { width, height, depth }: Size & { readonly depth: number },
  greys: Uint8Array,
): Uint8Array {
  // Ink is stored in place of grey, so that memory is touched only as far as the data goes.
  const ink = new Uint8Array(width * height);
  let [x, y, at] = [0, 0, 0];
  const paint = (count: number, source: number, step: number) => {
    if (x + count > width + PADDING_PIXELS) throw bomb(format);
    for (let i = 0; i < count && x + i < width; i++) {
      const byte = data[source + (depth === 8 ? i : i >> 1) * step]!;
      ink[y * width + x + i] = 255 - greys[depth === 8 ? byte : i % 2 ? byte & 15 : byte >> 4]!;
    }
    x += count;
  };
  while (y < height && !(y === height - 1 && x >= width)) {
    if (at + 2 > data.length) throw lacksPixels(format);
    const [count, code] = [data[at++]!, data[at++]!];
    if (count > 0) {
      paint(count, at - 1, 0);
    } else if (code === END_OF_BITMAP) {
      break;
    } else if (code === END_OF_LINE) {
      x = 0;
      y++;
    } else {
      const length = code === MOVE ? 2 : Math.ceil((code * depth) / 8);
      if (at + length > data.length) throw lacksPixels(format);
      if (code === MOVE) {
        x += data[at]!;
        y += data[at + 1]!;
      } else paint(code, at, 1);
      at += length + (length % 2);
    }
  }
  for (let i = 0; i < ink.length; i++) ink[i] = 255 - ink[i]!;
  return ink;
}
