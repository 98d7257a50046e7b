// Templates of distinct synthetic fingers, each followed by its mirror image. Drawing 100,000 takes minutes, so they
// are kept in .cache/ until the extractor changes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { syntheticPrint } from 'ridgekit/testing';
import { mapInLanes, mirrored, range } from './support.js';

export const BATCH = 1000;

/** `sdk` must always have the same key. */
export async function distinctTemplates(sdk, batch) {
  const version = createHash('sha256')
    .update(JSON.stringify(await sdk.inspect(syntheticPrint('version'))))
    .digest('hex');
  const folder = `.cache/distinct-${version.slice(0, 8)}`;
  if (existsSync(`${folder}/${batch}`)) return deserialize(readFileSync(`${folder}/${batch}`));
  const templateOf = async (image) => sdk.createTemplate([(await sdk.extract(image)).sample]);
  const pairs = await mapInLanes(range(BATCH / 2), (index) => {
    const image = syntheticPrint(`gallery ${batch} ${index}`);
    return Promise.all([templateOf(image), templateOf(mirrored(image))]);
  });
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/${batch}`, serialize(pairs.flat()));
  return pairs.flat();
}
