// The event loop and the memory under 64 concurrent requests, over 100,000 calls.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { syntheticPrint } from 'ridgekit/testing';
import { enrol, groupBy, mapInLanes, newSdk, range, rounded, withSamples } from './support.js';

const [CONCURRENT, CALLS, STAGES] = [64, 100_000, 5];

const sdk = await newSdk();
const images = range(100).map((at) => ({ finger: at >> 2, image: syntheticPrint(at >> 2, { impression: at % 4 }) }));
const prints = await withSamples(sdk, images);
const fingers = groupBy(prints, 'finger');
const templates = await mapInLanes(fingers, (group) => enrol(sdk, group, { learning: true }));
const gallery = await sdk.createGallery();
await mapInLanes(templates, (template, id) => gallery.add(String(id), template));

function request(number) {
  const [{ image, sample }, id] = [prints[number % prints.length], (number >> 7) % fingers.length];
  const turn = number % 101;
  if (turn < 4) return sdk.extract(image);
  if (turn === 4) return gallery.identify(sample);
  if (turn === 5) return gallery.replace(String(id), templates[id]);
  if (turn === 6) return enrol(sdk, fingers[id]);
  return turn < 50 ? sdk.verify(templates[id], sample, { learn: true }) : sdk.compare(fingers[id][0].sample, sample);
}

const table = {};
for (let stage = 1, next = 0; stage <= STAGES; stage++) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const end = (CALLS * stage) / STAGES;
  const client = async () => {
    while (next < end) await request(next++);
  };
  await Promise.all(range(CONCURRENT).map(client));
  delay.disable();
  table[`${end} calls`] = {
    'longest stall, ms': rounded(delay.max / 1e6),
    '99 % below, ms': rounded(delay.percentile(99) / 1e6),
    'resident MB': rounded(process.memoryUsage.rss() / 1e6),
  };
}
await sdk.close();
console.table(table);
