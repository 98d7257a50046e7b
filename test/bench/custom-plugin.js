// The error rates of samples/custom-plugin at the default level, over all pairs of each folder of FINGER_TOUCH.png files.
//   node test/bench/custom-plugin.js FOLDER...
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { createSdk } from 'ridgekit';
import extractor from '../../dist/samples/custom-plugin/extractor.js';
import matcher from '../../dist/samples/custom-plugin/matcher.js';

const sdk = await createSdk({ key: '1'.repeat(64), extractor, matcher });
for (const folder of process.argv.slice(2)) {
  const [prints, own, others] = [[], [], []];
  for (const name of await readdir(folder)) {
    const [finger, { sample }] = [name.split('_')[0], await sdk.importSample(join(folder, name))];
    for (const earlier of prints) {
      (earlier.finger === finger ? own : others).push((await sdk.compare(earlier.sample, sample)).score);
    }
    prints.push({ finger, sample });
  }
  const reaching = (scores, level) => `${scores.filter((score) => score >= level).length} of ${scores.length}`;
  console.log(
    `${basename(folder)}: ${reaching(own, 40)} true pairs match; ${reaching(others, 40)} strangers do, ` +
      `and ${reaching(others, 20)} reach 20`,
  );
}
await sdk.close();
