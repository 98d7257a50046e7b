// Identification among distinct fingers: the public ones, enrolled, among synthetic and mirrored ones.
//   npm run bench -- search [LARGEST GALLERY]
import { createSdk } from 'ridgekit';
import { syntheticPrint } from 'ridgekit/testing';
import { BATCH, distinctTemplates } from './distinct-fingers.js';
import { enrol, groupBy, mapInLanes, median, percent, publicPrints, range, rounded, withSamples } from './support.js';

const LARGEST = Number(process.argv[2] ?? 100_000);
const LAX = 0.01; // the default level would need 10,000 searches to show one false accept

const sdk = await createSdk({ key: '5a'.repeat(32) });
const gallery = await sdk.createGallery();
const owners = [];
for (const prints of groupBy(await withSamples(sdk, await publicPrints()), 'finger')) {
  const touches = Math.ceil(prints.length / 2);
  const template = await enrol(sdk, prints.slice(0, touches));
  await gallery.add(prints[0].finger, template);
  for (const { finger, set, sample } of prints.slice(touches)) {
    owners.push({ finger, set, sample, score: (await sdk.verify(template, sample)).score });
  }
}
const strangers = await withSamples(
  sdk,
  range(300).map((seed) => ({ image: syntheticPrint(`stranger ${seed}`) })),
);

async function measure() {
  const rise = 10 * Math.log10(gallery.size);
  const [times, found, wrong] = [[], [], []];
  for (const probe of [...owners, ...strangers]) {
    const start = performance.now();
    const hits = await gallery.identify(probe.sample, { falseAcceptRate: LAX });
    times.push(performance.now() - start);
    found.push(...hits.filter(({ id, score }) => id === probe.finger && score >= 40 + rise));
    // A hit in another public set may be true, since the sets share volunteers.
    const isWrong = ({ id }) =>
      id !== probe.finger && (!probe.set || !id.includes('/') || id.startsWith(`${probe.set}/`));
    wrong.push(Math.max(0, ...hits.filter(isWrong).map(({ score }) => score - rise)));
  }
  return {
    'median ms': rounded(median(times)),
    'slowest ms': rounded(Math.max(...times)),
    'found %': percent(found.length, owners.length),
    // Comparing with every template finds the owner exactly when that one comparison reaches the threshold.
    'exhaustive %': percent(owners.filter(({ score }) => score >= 40 + rise).length, owners.length),
    searches: times.length,
    'wrong at 1 in 100': wrong.filter((score) => score >= 20).length,
    'wrong at the default': wrong.filter((score) => score >= 40).length,
  };
}

const table = {};
const memory = () => (globalThis.gc(), process.memoryUsage.rss());
let batch = 0;
for (const size of [10_000, 30_000, 100_000].filter((size) => size <= LARGEST)) {
  for (let ahead = batch; ahead < size / BATCH; ahead++) await distinctTemplates(sdk, ahead);
  for (; gallery.size < size; batch++) {
    const templates = (await distinctTemplates(sdk, batch)).slice(0, size - gallery.size);
    await mapInLanes(templates, (template, index) => gallery.add(`${batch} ${index}`, template));
  }
  table[size] = { ...(await measure()), 'resident MB': rounded(memory() / 1e6) };
  console.error(size, table[size]);
}
console.table(table);

// The worst case for memory. Each entry is a copy of its own, so the finger may repeat.
const touches = await withSamples(sdk, (await publicPrints('crossmatch')).slice(0, 4));
const [template, before, copies] = [await enrol(sdk, touches), memory(), 50_000];
await mapInLanes(range(copies), (index) => gallery.add(`copy ${index}`, template));
console.log(
  `A template of four large touches (${template.length} bytes) holds ${Math.round((memory() - before) / copies)} bytes.`,
);
await sdk.close();
