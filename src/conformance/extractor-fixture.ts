import assert from 'node:assert/strict';
import type { Extractor, Features, SizeLimit } from '../contracts/engine.js';
import type { Image } from '../contracts/image.js';
import type { ConformanceCase } from './case.js';

/** An extractor under test, and prints for it. */
export interface ExtractorFixture {
  /** New. The suite closes it. */
  readonly extractor: Extractor;
  /**
   * A good touch of finger 0 to 11, with `impression` from 0 to 3. The same arguments must give the same picture.
   * `syntheticPrint` of `ridgekit/testing` fits.
   */
  readonly print: (finger: number, options: { readonly impression: number }) => Image | Promise<Image>;
}

export type Checks<Fixture> = Record<string, (fixture: Fixture) => Promise<void>>;

/** About what the SDK's default bound leaves after sealing. */
export const ROOMY: SizeLimit = { maxBytes: 8000 };
const TIGHT_BOUNDS = [2000, 500, 250, 100, 20, 1];

export function casesOf<Fixture>(
  checks: Checks<Fixture>,
  setUp: () => Fixture | Promise<Fixture>,
  close: (fixture: Fixture) => unknown,
): ConformanceCase[] {
  return Object.entries(checks).map(([title, check]) => ({
    title,
    async run() {
      const fixture = await setUp();
      try {
        await check(fixture);
      } finally {
        await close(fixture);
      }
    },
  }));
}

export async function touch({ extractor, print }: ExtractorFixture, finger: number, impression = 0) {
  return (await extractor.extract(await print(finger, { impression }), ROOMY)).features;
}

export function assertFeatures(features: Features, formats: readonly string[], { maxBytes }: SizeLimit): void {
  assert.ok(formats.includes(features.format), `the format "${features.format}" must be one that the plugin names`);
  assert.ok(features.data instanceof Uint8Array, 'data must be a Uint8Array');
  assert.ok(features.data.length <= maxBytes, `${features.data.length} bytes are over the limit of ${maxBytes}`);
}

/** Calls `make` under ever tighter bounds, and gives the features that it did make. */
export async function underEveryBound(
  formats: readonly string[],
  make: (limit: SizeLimit) => Promise<Features | undefined>,
): Promise<Features[]> {
  const made = [await make(ROOMY)];
  if (made[0]) assertFeatures(made[0], formats, ROOMY);
  // One byte short of the whole finds a header that was left out of the count.
  for (const maxBytes of [Math.max(1, (made[0]?.data.length ?? 0) - 1), ...TIGHT_BOUNDS]) {
    const features = await make({ maxBytes }).catch((error: { code?: unknown }) => {
      assert.equal(error?.code, 'SIZE_TOO_SMALL', `a limit of ${maxBytes} bytes may be refused with this code only`);
      return undefined;
    });
    if (features) assertFeatures(features, formats, { maxBytes });
    made.push(features);
  }
  return made.filter((features) => features !== undefined);
}

/** A picture at 500 dpi, by default of the size that a U.are.U reader gives. */
export function drawn(grey: (x: number, y: number) => number, width = 326, height = 357): Image {
  const pixels = Uint8Array.from({ length: width * height }, (_, at) => grey(at % width, Math.floor(at / width)));
  return { width, height, dpi: 500, pixels };
}

function noise(seed: number): Image {
  let state = seed;
  // The "minimal standard" generator of Park and Miller.
  return drawn(() => (state = (state * 48271) % 0x7fffffff) % 256);
}

/** What an empty, covered, broken or fooled sensor gives. The stripes are as far apart as ridges. */
export const nonFingers = (): [name: string, image: Image][] => [
  ['a white picture', drawn(() => 255)],
  ['a black picture', drawn(() => 0)],
  ['a gradient', drawn((x, y) => (x + y) / 3)],
  ['noise', noise(1)],
  ['other noise', noise(2)],
  ['straight stripes', drawn((x, y) => 128 + 100 * Math.sin(0.6 * x + 0.3 * y))],
  ['a chequerboard', drawn((x, y) => (((x >> 3) + (y >> 3)) % 2 ? 230 : 25))],
];
