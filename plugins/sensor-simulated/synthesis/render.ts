import type { Contact } from './contact.js';
import type { Finger } from './finger.js';
import { Random, SmoothField } from './random.js';

/** Pixels. Stretch and pressure change slowly, so they are worked out at the corners of such blocks only. */
const BLOCK = 8;
/** Pixels over which the pressure falls away at the rim of the patch. */
const RIM = 22;
/** A pressure at which nothing touches, whatever the grain of the skin. */
const NO_CONTACT = -2;
/** How sharply a ridge's flank goes from light to dark. */
const SHARPNESS = 0.95;

const GRAIN_SIDE = 256;
let grainTile: Float32Array | undefined;

/** Draws one touch as 8-bit grey, dark ridges on a light ground. */
export function render(finger: Finger, contact: Contact, width: number, height: number, random: Random): Uint8Array {
  const columns = Math.ceil(width / BLOCK) + 1;
  const corners = mapCorners(contact, width, height, random);
  const grain = (grainTile ??= makeGrain());
  const grainX = 1024 + Math.floor(random.next() * GRAIN_SIDE);
  const grainY = 1024 + Math.floor(random.next() * GRAIN_SIDE);
  const ink = new Uint8ClampedArray(width * height);
  const line = new Float64Array(3 * columns);
  for (let y = 0; y < height; y++) {
    const above = Math.floor(y / BLOCK) * line.length;
    const down = (y % BLOCK) / BLOCK;
    for (let i = 0; i < line.length; i++) {
      line[i] = corners[above + i]! * (1 - down) + corners[above + line.length + i]! * down;
    }
    inkRow(ink.subarray(y * width, (y + 1) * width), line, finger, grain, grainX, grainY);
  }
  if (contact.blur > 0) smear(ink, width, height, contact.blur);
  expose(ink, contact, random);
  return new Uint8Array(ink.buffer);
}

/** For each corner of a block: the place on the finger that lies there, and how hard it presses. */
function mapCorners(contact: Contact, width: number, height: number, random: Random): Float32Array {
  const columns = Math.ceil(width / BLOCK) + 1;
  const rows = Math.ceil(height / BLOCK) + 1;
  const dragX = new SmoothField(random, 150);
  const dragY = new SmoothField(random, 150);
  const outline = new SmoothField(random, 60);
  const moisture = new SmoothField(random, 45);
  const cos = Math.cos((contact.rotation * Math.PI) / 180);
  const sin = Math.sin((contact.rotation * Math.PI) / 180);
  const corners = new Float32Array(3 * columns * rows);
  for (let corner = 0; corner < columns * rows; corner++) {
    const screenX = (corner % columns) * BLOCK - width / 2 - contact.shiftX;
    const screenY = Math.floor(corner / columns) * BLOCK - height / 2 - contact.shiftY;
    const x = screenX * cos - screenY * sin;
    const y = screenX * sin + screenY * cos;
    const across = (x - contact.patchX) / contact.patchWidth;
    const down = (y - contact.patchY) / contact.patchHeight;
    // An ellipse with fuller shoulders.
    const radius = Math.sqrt(across * across + down * down - 0.3 * Math.min(1, (across * down) ** 2));
    const inside = (1 - radius) * contact.patchWidth + 6 * outline.at(x, y);
    const pressure = contact.pressure + 0.2 * moisture.at(x, y) + 0.15 * (0.6 - radius);
    const fade = Math.min(1, Math.max(0, 0.5 - inside / (2 * RIM))) ** 2;
    corners[3 * corner] = x + contact.stretch * dragX.at(x, y);
    corners[3 * corner + 1] = y + contact.stretch * dragY.at(x, y);
    corners[3 * corner + 2] = fade === 1 ? NO_CONTACT : pressure + (NO_CONTACT - pressure) * fade;
  }
  return corners;
}

function inkRow(
  ink: Uint8ClampedArray,
  line: Float64Array,
  finger: Finger,
  grain: Float32Array,
  grainX: number,
  grainY: number,
): void {
  for (let start = 0, at = 0; start < ink.length; start += BLOCK, at += 3) {
    let x = line[at]!;
    let y = line[at + 1]!;
    let pressure = line[at + 2]!;
    if (pressure <= NO_CONTACT && line[at + 5]! <= NO_CONTACT) continue;
    const stepX = (line[at + 3]! - x) / BLOCK;
    const stepY = (line[at + 4]! - y) / BLOCK;
    const stepPressure = (line[at + 5]! - pressure) / BLOCK;
    const end = Math.min(start + BLOCK, ink.length);
    for (let i = start; i < end; i++, x += stepX, y += stepY, pressure += stepPressure) {
      const roughness = grain[((y + grainY) & (GRAIN_SIDE - 1)) * GRAIN_SIDE + ((x + grainX) & (GRAIN_SIDE - 1))]!;
      ink[i] = 255 * (0.5 + SHARPNESS * (finger.heightAt(x, y) + pressure + roughness));
    }
  }
}

/** The roughness of skin, and sweat pores. Each touch takes another part of it, so it tells no fingers apart. */
function makeGrain(): Float32Array {
  const random = new Random('grain');
  const white = Float32Array.from({ length: GRAIN_SIDE ** 2 }, () =>
    random.next() < 0.004 ? -4 : random.between(-0.6, 0.6),
  );
  const weights = [0.25, 0.5, 0.25];
  const soften = (values: Float32Array, stride: number) =>
    values.map((_, i) => weights.reduce((sum, w, k) => sum + w * values[(i + k * stride) % values.length]!, 0));
  return soften(soften(white, 1), GRAIN_SIDE);
}

/** A box blur across and down, twice: once would leave some ridges clear, with their shades reversed. */
function smear(ink: Uint8ClampedArray, width: number, height: number, radius: number): void {
  for (const [stride, length] of [
    [1, width],
    [width, height],
    [1, width],
    [width, height],
  ] as const) {
    const source = ink.slice();
    for (let i = 0; i < ink.length; i++) {
      const place = Math.floor(i / stride) % length;
      let sum = 0;
      for (let k = Math.max(-radius, -place); k <= radius && place + k < length; k++) sum += source[i + k * stride]!;
      ink[i] = sum / (2 * radius + 1);
    }
  }
}

/** Turns ink into the grey that a camera sees. */
function expose(ink: Uint8ClampedArray, { background, contrast, noise }: Contact, random: Random): void {
  const darkening = contrast / 255;
  const spread = noise / 2 ** 31;
  // Marsaglia's xorshift: noise on every pixel needs speed more than quality.
  let state = Math.floor(random.next() * 2 ** 31) | 1;
  for (let i = 0; i < ink.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    ink[i] = background - darkening * ink[i]! + spread * state;
  }
}
