import type { Extraction, Extractor, Quality, QualityProblem } from '../src/contracts/engine.js';
import type { Image } from '../src/contracts/image.js';
import type { Minutia } from '../src/contracts/minutiae.js';
import { boundOf, FEATURE_FORMAT, featuresIn } from './format.js';
import { bytesOfNumbers, call, numbersIn, type Kernels, type Reply } from './message.js';

const ENGINE_DPI = 500;

/** In the order of `Problem` in engine/extract/quality.h. */
const PROBLEMS: readonly (QualityProblem | undefined)[] = [
  undefined,
  'too-light',
  'too-dark',
  'blurred',
  'low-contrast',
  'too-small',
  'no-centre',
  'too-few-features',
  'wrong-resolution',
];
const TYPES = ['other', 'ending', 'bifurcation'] as const;

// The engine's angles are radians, clockwise on the screen.
const degreesOf = (angle: number, turn = 360) => ((((-angle * 180) / Math.PI) % turn) + turn) % turn;

function qualityIn({ numbers: [score = 0, code = 0] }: Reply): Quality {
  const problem = PROBLEMS[code];
  return problem ? { score, problem } : { score };
}

const extractionIn = (reply: Reply): Extraction => ({ features: featuresIn(reply), quality: qualityIn(reply) });

function rowsIn(bytes: Uint8Array, length: number): number[][] {
  const numbers = numbersIn(bytes);
  return Array.from({ length: numbers.length / length }, (_, row) => numbers.slice(row * length, (row + 1) * length));
}

const minutiaeIn = (bytes: Uint8Array): Minutia[] =>
  rowsIn(bytes, 5).map(([x = 0, y = 0, angle = 0, type = 0, confidence = 0]) => ({
    x,
    y,
    angle: degreesOf(angle),
    type: TYPES[type]!,
    quality: Math.max(1, Math.round(100 * confidence)),
  }));

export function extractorOn(kernels: Kernels): Extractor {
  const examine = (operation: 'extract' | 'inspect', image: Image, maxBytes: number) => {
    const { width, height, dpi, dpiY = dpi, dpiAssumed = false, pixels } = image;
    return call(kernels, operation, [width, height, dpi, dpiY, Number(dpiAssumed), boundOf(maxBytes)], [pixels]);
  };

  return {
    format: FEATURE_FORMAT,

    extract: (image, { maxBytes }) => examine('extract', image, maxBytes).then(extractionIn),

    async inspect(image) {
      const reply = await examine('inspect', image, 0);
      const [, , cellWidth = 0, cellHeight = 0] = reply.numbers;
      const cells = rowsIn(reply.parts[1]!, 4).map(([x = 0, y = 0, angle = 0, clarity = 0]) => ({
        x,
        y,
        angle: degreesOf(angle, 180),
        clarity,
      }));
      const { width, height, dpi, dpiY } = image;
      const minutiae = minutiaeIn(reply.parts[0]!);
      return {
        width,
        height,
        dpi,
        ...(dpiY && { dpiY }),
        quality: qualityIn(reply),
        minutiae,
        cells,
        cellWidth,
        cellHeight,
      };
    },

    fromMinutiae({ dpi, dpiY = dpi, minutiae }, { maxBytes }) {
      const rows = minutiae
        .toSorted((a, b) => (b.quality ?? 0) - (a.quality ?? 0))
        .flatMap(({ x, y, angle, type }) => {
          const radians = (angle * Math.PI) / 180;
          const direction = Math.atan2(-Math.sin(radians) / dpiY, Math.cos(radians) / dpi);
          return [(x * ENGINE_DPI) / dpi, (y * ENGINE_DPI) / dpiY, direction, TYPES.indexOf(type)];
        });
      return call(kernels, 'fromMinutiae', [boundOf(maxBytes)], [bytesOfNumbers(rows)]).then(extractionIn);
    },

    async toMinutiae({ data }) {
      const { numbers, parts } = await call(kernels, 'toMinutiae', [], [data]);
      return { width: numbers[0]!, height: numbers[1]!, dpi: ENGINE_DPI, minutiae: minutiaeIn(parts[0]!) };
    },

    health: () => Promise.resolve([{ status: 'ok', message: kernels.description }]),
    close: () => kernels.close(),
  };
}
