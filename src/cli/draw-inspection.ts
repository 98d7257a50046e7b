import type { Inspection } from '../contracts/engine.js';
import type { Image } from '../contracts/image.js';
import type { Minutia } from '../contracts/minutiae.js';
import { Canvas, type Colour } from './canvas.js';

const SCALE = 2;
const OUTSIDE_MASK: Colour = [176, 190, 214];
const CLEAR: Colour = [0, 150, 60];
const UNCLEAR: Colour = [255, 140, 0];
const MINUTIA: Record<Minutia['type'], Colour> = {
  ending: [230, 0, 30],
  bifurcation: [0, 70, 255],
  other: [170, 0, 200],
};
/** Pixels of the drawing. */
const MARKER = { radius: 6, tail: 20, pen: 2 };

/** The print at twice its size: tinted outside the mask, with a stroke along the ridges in each cell, and the minutiae. */
export function drawInspection(image: Image, inspection: Inspection): Canvas {
  const canvas = new Canvas(image.width * SCALE, image.height * SCALE);
  const mask = maskOf(image, inspection);
  for (let y = 0; y < image.height; y++) {
    for (let x = 0, at = y * image.width; x < image.width; x++, at++) {
      const grey = 90 + image.pixels[at]! * 0.645; // Paler, so that the marks stand out on the ridges.
      canvas.square(
        x * SCALE,
        y * SCALE,
        SCALE,
        mask[at] ? [grey, grey, grey] : mix([grey, grey, grey], OUTSIDE_MASK, 0.6),
      );
    }
  }

  const reach = 0.35 * SCALE * Math.min(inspection.cellWidth, inspection.cellHeight);
  for (const { x, y, angle, clarity } of inspection.cells) {
    canvas.stroke(centre(x), centre(y), angle, [-reach, reach], mix(UNCLEAR, CLEAR, clarity), 1);
  }
  for (const minutia of inspection.minutiae) drawMinutia(canvas, minutia);
  return canvas;
}

function maskOf({ width, height }: Image, { cells, cellWidth, cellHeight }: Inspection): Uint8Array {
  const mask = new Uint8Array(width * height);
  const span = (middle: number, size: number, end: number) =>
    [Math.max(0, Math.floor(middle - size / 2)), Math.max(0, Math.min(end, Math.ceil(middle + size / 2)))] as const;
  for (const cell of cells) {
    const [left, right] = span(cell.x, cellWidth, width);
    const [top, bottom] = span(cell.y, cellHeight, height);
    for (let y = top; y < bottom; y++) mask.fill(1, y * width + left, y * width + right);
  }
  return mask;
}

function drawMinutia(canvas: Canvas, { x, y, angle, type }: Minutia): void {
  const { radius, tail, pen } = MARKER;
  for (let degrees = 0; degrees < 360; degrees += 5) {
    const radians = (degrees * Math.PI) / 180;
    const toSquare = 0.9 / Math.max(Math.abs(Math.cos(radians)), Math.abs(Math.sin(radians)));
    const distance = type === 'bifurcation' ? radius * toSquare : radius;
    canvas.stroke(centre(x), centre(y), degrees, [distance, distance], MINUTIA[type], pen);
  }
  canvas.stroke(centre(x), centre(y), angle, [radius, tail], MINUTIA[type], pen);
}

function centre(pixel: number): number {
  return (pixel + 0.5) * SCALE;
}

function mix(from: Colour, to: Colour, share: number): Colour {
  const blend = (channel: 0 | 1 | 2) => from[channel] + (to[channel] - from[channel]) * share;
  return [blend(0), blend(1), blend(2)];
}
