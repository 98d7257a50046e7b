import { createSdk } from 'ridgekit';
import { toyExtractor, toyMatcher, toyPrint } from './toy-engine.js';

export const KEY = '0123456789abcdef'.repeat(4);
export const OTHER_KEY = 'fedcba9876543210'.repeat(4);

/** An SDK on the toy engine that closes with the test, and short ways to its samples and templates. */
export async function toySdk(t, config = {}) {
  const sdk = await createSdk({ key: KEY, extractor: toyExtractor, matcher: toyMatcher, ...config });
  t.teardown(() => sdk.close());
  const sample = async (first, count, options) => (await sdk.extract(toyPrint(first, count), options)).sample;
  const template = async (first, count, options) => sdk.createTemplate(await sample(first, count), options);
  return { sdk, sample, template };
}
