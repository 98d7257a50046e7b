import { randomBytes } from 'node:crypto';
import { createSdk } from 'ridgekit';
import type { Plugin } from 'ridgekit/plugin';
import { z } from 'zod';
import { encode, FORMAT } from './points.js';

const options = z.strictObject({
  /** The matcher's work grows with the fourth power of this. */
  maxPoints: z.int().min(10).max(100).default(50),
});

const plugin: Plugin<'extractor', z.output<typeof options>> = {
  kind: 'extractor',
  name: 'points',
  options,
  async create({ maxPoints }) {
    // Your own detector goes here. This one is borrowed from the built-in engine, and its key seals nothing.
    const detector = await createSdk({ key: randomBytes(32).toString('hex') });
    return {
      format: FORMAT,
      async extract(image, limit) {
        const { minutiae, quality, dpi, dpiY = dpi } = await detector.inspect(image);
        const points = minutiae
          .toSorted((a, b) => (b.quality ?? 0) - (a.quality ?? 0))
          .slice(0, maxPoints)
          .map(({ x, y, angle }) => ({ x: (x * 500) / dpi, y: (y * 500) / dpiY, angle: (-angle * Math.PI) / 180 }));
        // The specks of a poor picture would match themselves.
        return { features: encode(quality.problem ? [] : points, limit), quality };
      },
      close: () => detector.close(),
    };
  },
};

export default plugin;
