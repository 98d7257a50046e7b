import { MAX_DPI, MIN_DPI } from '../contracts/image.js';
import { CM_PER_INCH } from './picture.js';
import type { Resolution, Size } from './picture.js';

export interface SettledResolution {
  readonly dpi: number;
  readonly dpiY?: number;
  readonly dpiAssumed?: true;
}

export interface ResolutionOptions {
  /** The true resolution, from 200 to 1000. It overrides what the file states. */
  readonly dpi?: number | undefined;
  /** The true resolution downwards, where it differs from `dpi`. */
  readonly dpiY?: number | undefined;
}

/** Files that count whole pixels per centimetre miss the range's ends by up to this many dpi. */
const ROUNDING_DPI = 2;
const USUAL_DPI = 500;
export const UAREU_4500 = { width: 500, height: 550, dpi: 700 };

const isPlausible = (dpi: number): boolean => dpi >= MIN_DPI - ROUNDING_DPI && dpi <= MAX_DPI + ROUNDING_DPI;
const tidy = (dpi: number): number => Math.min(MAX_DPI, Math.max(MIN_DPI, Math.round(dpi)));
const axes = (dpi: number, dpiY: number): SettledResolution => (dpi === dpiY ? { dpi } : { dpi, dpiY });

export const isUsable = (resolution: Resolution | undefined): resolution is Resolution =>
  resolution !== undefined && isPlausible(resolution.x) && isPlausible(resolution.y);

function dpiFromPerCm(perCm: number): number {
  const dpi = perCm * CM_PER_INCH;
  // Some writers put dots per inch in the field.
  if (dpi > MAX_DPI + ROUNDING_DPI) return perCm;
  // A whole number per centimetre stands for the round figure that it came from: 276 is 700 dpi, not 701.
  const round = Math.round(dpi / 50) * 50;
  return Math.round(round / CM_PER_INCH) === perCm ? round : dpi;
}

export const fromPerCm = (x: number, y: number): Resolution => ({ x: dpiFromPerCm(x), y: dpiFromPerCm(y) });

/** The caller's word comes first, then the file's unless it is a placeholder such as 72, then a guess. */
export function settleResolution(
  { width, height, resolution }: Size & { readonly resolution?: Resolution | undefined },
  { dpi, dpiY }: ResolutionOptions,
): SettledResolution {
  if (dpi !== undefined) return axes(dpi, dpiY ?? dpi);
  if (isUsable(resolution)) {
    return axes(tidy(resolution.x), tidy(resolution.y));
  }
  const isUareu = width === UAREU_4500.width && height === UAREU_4500.height;
  return { dpi: isUareu ? UAREU_4500.dpi : USUAL_DPI, dpiAssumed: true };
}
