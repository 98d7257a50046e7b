// The reader's side of a frame. It shares no code with the driver, and also runs in a browser.
export const WIDTH = 384;
export const HEIGHT = 290;
export const [LOST, SCRAMBLED, STILL, NEW_KEY] = [0x01, 0x02, 0x04, 0x80];

/** [flags, rows] of each band, as a recorded U.are.U 4500 sends them. */
// prettier-ignore
export const USUAL_BANDS = [[SCRAMBLED, 72], [0, 1], [SCRAMBLED, 49], [LOST, 1], [0, 1], [SCRAMBLED, 49], [0, 1], [SCRAMBLED, 116]];

export const keyOf = (index) => (0x544409d6 + Math.imul(index, 0x9e3779b1)) >>> 0;

/** Gives the next mask at each call. */
export function generator(key) {
  let s = key;
  return () => {
    const bit = (n) => (s >>> n) & 1;
    const low = bit(4) | (bit(8) << 1) | (bit(11) << 2) | (bit(14) << 3);
    const high = bit(18) | (bit(21) << 1) | (bit(24) << 2) | (bit(29) << 3);
    const parity = bit(0) ^ bit(2) ^ bit(3) ^ bit(6) ^ bit(10) ^ bit(12) ^ bit(19) ^ bit(22) ^ bit(25) ^ bit(28);
    s = (s >>> 1) | ((parity ^ bit(31)) << 31);
    return low | (high << 4);
  };
}

/** What the reader sends for what its camera sees (384 × 290, bright ridges). A `plain` unit flags but does not scramble. */
export function encodeFrame(view, { bands = USUAL_BANDS, keyIndex = 0, plain = false } = {}) {
  const rows = bands.reduce((sum, [flags, height]) => sum + (flags & LOST ? 0 : height), 0);
  const bytes = new Uint8Array(64 + rows * WIDTH);
  bytes.set([rows & 0xff, rows >> 8, keyIndex], 4);
  bytes.set(bands.flat(), 16);
  let nextMask = generator(keyOf(keyIndex));
  let [from, to] = [0, 64];
  for (const [flags, height] of bands) {
    const count = height * WIDTH;
    if (flags & NEW_KEY) nextMask = generator(keyOf(++keyIndex & 0xff));
    if (!(flags & LOST)) bytes.set(view.subarray(from, from + count), to);
    for (let i = 0; i < count && !(flags & STILL) && !plain; i++) {
      const mask = nextMask();
      if (flags & SCRAMBLED && i + 1 < count) bytes[to + i + 1] = view[from + i] ^ mask;
    }
    from += count;
    if (!(flags & LOST)) to += count;
  }
  return bytes;
}

/**
 * A view that survives the usual bands exactly: its edges are blank, its first rows calm enough to count as plain,
 * and the lost row equals the next.
 */
export function patternView(seed = 0) {
  const view = new Uint8Array(WIDTH * HEIGHT);
  for (let y = 2; y < HEIGHT; y++) {
    const row = y === 122 ? 123 : y;
    for (let x = 12; x <= 368; x++) view[y * WIDTH + x] = 120 + 100 * Math.sin(x / 3 + row * row * 0.002 + seed);
  }
  return view;
}

/**
 * What a camera at a slant sees of an upright picture with dark ridges, which fills a trapezoid as wide as the picture
 * at one end and `narrow` at the other. Each of its pixels averages four points of the glass.
 */
export function viewOf({ width, height, pixels }, { narrow, wideEnd }) {
  const view = new Uint8Array(WIDTH * HEIGHT);
  const at = (x, y) => pixels[Math.min(Math.max(y, 0), height - 1) * width + Math.min(Math.max(x, 0), width - 1)];
  const glass = (column, row) => {
    const fromWide = wideEnd === 'top' ? row / 289 : 1 - row / 289;
    // Under perspective it is the reciprocal of the width in view that is linear in the row.
    const span = 1 / ((1 - fromWide) / width + fromWide / narrow);
    const along = (height * (width - span)) / (width - narrow);
    const x = width / 2 + ((column - 12) / 357 - 0.5) * span - 0.5;
    const y = (wideEnd === 'top' ? along : height - along) - 0.5;
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const mix = (line) => at(left, line) + (x - left) * (at(left + 1, line) - at(left, line));
    return mix(top) + (y - top) * (mix(top + 1) - mix(top));
  };
  for (let row = 0; row < 289; row++) {
    for (let column = 12; column <= 368; column++) {
      const pair = (y) => glass(column + 0.25, y) + glass(column + 0.75, y);
      view[row * WIDTH + column] = 255 - Math.round((pair(row + 0.25) + pair(row + 0.75)) / 4);
    }
  }
  return view;
}
