import { describe, test } from 'node:test';
import { extractorConformance, matcherConformance } from 'ridgekit/plugin';
import { syntheticPrint as print } from 'ridgekit/testing';
import extractorPlugin from './extractor.js';
import matcherPlugin from './matcher.js';

const context = { baseDirectory: '.' };
const withExtractor = async () => ({ print, extractor: await extractorPlugin.create({ maxPoints: 50 }, context) });
const withBoth = async () => ({ ...(await withExtractor()), matcher: await matcherPlugin.create({}, context) });

await describe('extractor', () => {
  for (const { title, run } of extractorConformance(withExtractor)) void test(title, run);
});
await describe('matcher', () => {
  for (const { title, run } of matcherConformance(withBoth)) void test(title, run);
});
