import { MAX_DPI, MIN_DPI } from '../contracts/image.js';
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
const UAREU_4500 = { width: 500, height: 550, dpi: 700 };

const isPlausible = (dpi: number): boolean => dpi >= MIN_DPI - ROUNDING_DPI && dpi <= MAX_DPI + ROUNDING_DPI;
const tidy = (dpi: number): number => Math.min(MAX_DPI, Math.max(MIN_DPI, Math.round(dpi)));
const axes = (dpi: number, dpiY: number): SettledResolution => (dpi === dpiY ? { dpi } : { dpi, dpiY });

/** The caller's word comes first, then the file's unless it is a placeholder such as 72, then a guess. */
export function settleResolution(
  { width, height, resolution }: Size & { readonly resolution?: Resolution | undefined },
  { dpi, dpiY }: ResolutionOptions,
): SettledResolution {
  if (dpi !== undefined) return axes(dpi, dpiY ?? dpi);
  if (resolution && isPlausible(resolution.x) && isPlausible(resolution.y)) {
    return axes(tidy(resolution.x), tidy(resolution.y));
  }
  const isUareu = width === UAREU_4500.width && height === UAREU_4500.height;
  return { dpi: isUareu ? UAREU_4500.dpi : USUAL_DPI, dpiAssumed: true };
}
