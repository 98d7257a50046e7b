// The feature format that the extractor writes and the matcher reads: a list of minutiae at 500 dpi.
import type { Features, SizeLimit } from 'ridgekit/plugin';

/** Stored in every sample and template. Another layout needs another name. */
export const FORMAT = 'points-1';
/** x and y in 16 bits each, and the angle in 256ths of a turn. */
const POINT_BYTES = 5;
const ANGLE_STEP = (2 * Math.PI) / 256;

export interface Point {
  readonly x: number;
  readonly y: number;
  /** Radians, clockwise on the screen. */
  readonly angle: number;
}

/** Keeps as many points as fit, from the first on. */
export function encode(points: readonly Point[], { maxBytes }: SizeLimit): Features {
  const kept = points.slice(0, Math.floor(maxBytes / POINT_BYTES));
  const view = new DataView(new ArrayBuffer(kept.length * POINT_BYTES));
  for (const [index, { x, y, angle }] of kept.entries()) {
    view.setUint16(index * POINT_BYTES, Math.round(x));
    view.setUint16(index * POINT_BYTES + 2, Math.round(y));
    view.setUint8(index * POINT_BYTES + 4, Math.round(angle / ANGLE_STEP) & 255);
  }
  return { format: FORMAT, data: new Uint8Array(view.buffer) };
}

export function decode({ data }: Features): Point[] {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  return Array.from({ length: data.length / POINT_BYTES }, (_, index) => ({
    x: view.getUint16(index * POINT_BYTES),
    y: view.getUint16(index * POINT_BYTES + 2),
    angle: view.getUint8(index * POINT_BYTES + 4) * ANGLE_STEP,
  }));
}
