import { RidgekitError } from '../contracts/errors.js';
import { MAX_DPI, MIN_DPI } from '../contracts/image.js';
import { checkSize } from './limits.js';
import type { Size } from './picture.js';
import type { ResolutionOptions } from './resolution.js';

export interface DecodeOptions extends ResolutionOptions {
  /** Which print to take where there are several: its `index` in the list of fingers. The default is 0. */
  readonly finger?: number | undefined;
  /** The size of bare 8-bit pixels, which have no header to give it. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
}

const refuse = (message: string) => new RidgekitError('INVALID_ARGUMENT', message);

/** Checks the options, and gives the size of bare pixels if they name one. */
export function checkOptions({ dpi, dpiY, finger, width, height }: DecodeOptions): Size | undefined {
  for (const [name, value] of Object.entries({ dpi, dpiY })) {
    if (value !== undefined && !(typeof value === 'number' && value >= MIN_DPI && value <= MAX_DPI)) {
      throw refuse(`The option ${name} must be a number from ${MIN_DPI} to ${MAX_DPI}.`);
    }
  }
  if (dpi === undefined && dpiY !== undefined) throw refuse('The option dpiY needs dpi beside it.');
  if (finger !== undefined && !(Number.isInteger(finger) && finger >= 0)) {
    throw refuse('The option finger must be a whole number, 0 for the first.');
  }
  if (width === undefined && height === undefined) return undefined;
  if (![width, height].every((side) => Number.isInteger(side) && side! > 0)) {
    throw refuse('Bare pixels need both width and height, as whole numbers above 0.');
  }
  checkSize('block of bare pixels', width!, height!);
  return { width: width!, height: height! };
}
