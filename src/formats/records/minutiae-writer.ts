import { RidgekitError } from '../../contracts/errors.js';
import { MAX_DPI, MAX_IMAGE_SIDE, MIN_DPI } from '../../contracts/image.js';
import type { Minutia, MinutiaeView } from '../../contracts/minutiae.js';
import { CM_PER_INCH } from '../picture.js';
import { ANSI_STEPS, ISO_STEPS, minutiaBytes } from './minutia.js';

export const EXPORT_FORMATS = ['iso-19794-2:2005', 'ansi-378-2004'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface EncodeOptions {
  /** 0 for unknown (the default), 1 to 5 for the right thumb to little finger, 6 to 10 for the left. */
  readonly position?: number | undefined;
}

const MAX_MINUTIAE = 255;
/** The registered code for a vendor that has none of its own. */
const UNKNOWN_VENDOR = 0x0103;
/** For minutiae without a quality, and a view of only such. */
const MIDDLING_QUALITY = 50;

const u16 = (value: number): number[] => [value >> 8, value & 0xff];
const grade = ({ quality }: Minutia): number => quality ?? MIDDLING_QUALITY;

/** Writes a record of one live, plain impression. Of more than 255 minutiae, the best are kept. */
export function encodeMinutiae(
  view: MinutiaeView,
  format: ExportFormat,
  { position = 0 }: EncodeOptions = {},
): Uint8Array {
  check(view, format, position);
  const isIso = format === 'iso-19794-2:2005';
  const { width, height, minutiae } = withinFrame(view);
  const quality = minutiae.reduce((sum, minutia) => sum + grade(minutia), 0) / (minutiae.length || 1);
  const perCm = [view.dpi, view.dpiY ?? view.dpi].map((dpi) => Math.round(dpi / CM_PER_INCH));
  const body = [
    ...[0, width, height, ...perCm].flatMap(u16),
    ...[1, 0],
    ...[position, 0, Math.min(100, Math.round(quality)), minutiae.length],
    ...minutiae.flatMap((minutia) => minutiaBytes(minutia, isIso ? ISO_STEPS : ANSI_STEPS)),
    ...u16(0),
  ];
  const fields = isIso ? [0, 12 + body.length] : [14 + body.length, UNKNOWN_VENDOR, 0];
  return Uint8Array.from([...Buffer.from('FMR\0 20\0', 'latin1'), ...fields.flatMap(u16), ...body]);
}

function check(view: MinutiaeView, format: ExportFormat, position: number): void {
  const refuse = (message: string) => new RidgekitError('INVALID_ARGUMENT', message);
  if (!EXPORT_FORMATS.includes(format)) throw refuse(`The export format must be ${EXPORT_FORMATS.join(' or ')}.`);
  if (!Number.isInteger(position) || position < 0 || position > 10) {
    throw refuse('The finger position must be a whole number from 0 to 10.');
  }
  if (![view.dpi, view.dpiY ?? view.dpi].every((dpi) => dpi >= MIN_DPI && dpi <= MAX_DPI)) {
    throw refuse(`The resolution of minutiae to export must be from ${MIN_DPI} to ${MAX_DPI} dpi.`);
  }
  const numbers = [view.width, view.height, ...view.minutiae.flatMap(({ x, y, angle }) => [x, y, angle])];
  if (!numbers.every((number) => Math.abs(number) <= MAX_IMAGE_SIDE)) {
    throw refuse(`The size, positions and angles of minutiae to export must be numbers of up to ${MAX_IMAGE_SIDE}.`);
  }
}

/** A template fused of several touches may reach beyond the frame of the first. A record cannot, so the frame grows. */
function withinFrame(view: MinutiaeView): Pick<MinutiaeView, 'width' | 'height' | 'minutiae'> {
  const best =
    view.minutiae.length > MAX_MINUTIAE ? view.minutiae.toSorted((a, b) => grade(b) - grade(a)) : view.minutiae;
  const kept = best.slice(0, MAX_MINUTIAE).map((each) => ({ ...each, x: Math.round(each.x), y: Math.round(each.y) }));
  const left = Math.min(0, ...kept.map(({ x }) => x));
  const top = Math.min(0, ...kept.map(({ y }) => y));
  return {
    width: Math.max(Math.ceil(view.width), ...kept.map(({ x }) => x + 1)) - left,
    height: Math.max(Math.ceil(view.height), ...kept.map(({ y }) => y + 1)) - top,
    minutiae: kept.map((each) => ({ ...each, x: each.x - left, y: each.y - top })),
  };
}
