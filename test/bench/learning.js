// False rejects with and without learning: each finger is enrolled from one print, then its others arrive in turn.
import { groupBy, mapInLanes, newSdk, percent, publicPrints, range, withSamples } from './support.js';

const sdk = await newSdk();
const images = await publicPrints();
const table = {};
for (const maxBytes of [8192, 1200, 300]) {
  const fingers = groupBy(await withSamples(sdk, images, { maxBytes }), 'finger').filter(
    (prints) => prints.length === 8,
  );
  // Every print is the enrolled one once.
  const histories = fingers.flatMap((prints) =>
    range(8).map((first) => [...prints.slice(first), ...prints.slice(0, first)]),
  );
  const row = (table[`${maxBytes} bytes`] = { attempts: 7 * histories.length });
  for (const learn of [false, true]) {
    let rejects = 0;
    await mapInLanes(histories, async ([first, ...later]) => {
      let template = await sdk.createTemplate([first.sample], { maxBytes, learning: true });
      for (const { sample } of later) {
        const { match, updatedTemplate } = await sdk.verify(template, sample, { learn });
        if (!match) rejects++;
        template = updatedTemplate ?? template;
      }
    });
    row[learn ? 'rejects % with learning' : 'rejects % without'] = percent(rejects, row.attempts);
  }
}
await sdk.close();
console.table(table);
