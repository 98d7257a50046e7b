// What the SDK promises, on the engine that users get.
import { createHash } from 'node:crypto';
import test from 'ava';
import { createSdk } from 'ridgekit';
import { syntheticPrint } from 'ridgekit/testing';
import { encodePng } from '../../dist/src/formats/index.js';
import { KEY, OTHER_KEY } from '../support/toy-sdk.js';

const sdk = await createSdk({ key: KEY });
test.after.always(() => sdk.close());

const sampleOf = async (image, options) => (await sdk.extract(image, options)).sample;
const touch = (finger, impression, options) => sampleOf(syntheticPrint(finger, { impression }), options);
const touches = (finger, impressions, options) => Promise.all(impressions.map((one) => touch(finger, one, options)));

function drawn(width, height, grey, dpi = 500) {
  const pixels = new Uint8Array(width * height).map((_, at) => grey(at % width, Math.floor(at / width), at));
  return { width, height, dpi, pixels };
}

function noise(seed, width, height, dpi) {
  const pixels = createHash('shake128', { outputLength: width * height })
    .update(seed)
    .digest();
  return { width, height, dpi: dpi ?? 500, pixels };
}

const stripes = (across, down) => drawn(320, 360, (x, y) => 128 + 120 * Math.sin(across * x + down * y));

for (const maxBytes of [undefined, 1200, 300]) {
  test(`within ${maxBytes ?? 'the default'} bytes, every match gives the one key, and a stranger none`, async (t) => {
    const samples = await touches('ann', [0, 1, 2, 3], { maxBytes });
    const { template, key } = await sdk.createTemplateWithKey(samples, { maxBytes });
    t.true([template, ...samples].every(({ length }) => length <= (maxBytes ?? 8192)));
    const [first, second] = await touches('ann', [4, 5], { maxBytes });
    for (const probe of [first, second]) t.like(await sdk.verify(template, probe), { match: true, key });
    t.like(await sdk.verify(template, await touch('ben', 0, { maxBytes })), { match: false, key: undefined });

    const again = await sdk.verify(await sdk.createTemplate(samples, { maxBytes }), first);
    t.true(again.match);
    t.notDeepEqual(again.key, key);
    await t.throwsAsync(sdk.verify(template, template), { code: 'WRONG_KIND' });
    await t.throwsAsync(sdk.verify(template.with(99, template[99] ^ 1), first), { code: 'FEATURES_DAMAGED' });
    await t.throwsAsync(sdk.verify(await sdk.reseal(template, OTHER_KEY), first), { code: 'WRONG_KEY' });
  });
}

test('two fingers never share a template', async (t) => {
  const [ann, ben] = [await touches('ann', [0, 1, 2]), await touches('ben', [0, 1])];
  await t.throwsAsync(sdk.createTemplate([ann[0], ben[0], ann[1], ben[1]]), { code: 'SAMPLES_DISAGREE' });
  t.false((await sdk.verify(await sdk.createTemplate([ben[0], ...ann]), ben[0])).match);
});

test('pictures of no finger match nothing, not even themselves', async (t) => {
  const pictures = {
    blank: drawn(320, 360, () => 255),
    black: drawn(320, 360, () => 0),
    noise: noise('a', 320, 360),
    'other noise': noise('b', 320, 360),
    'coarse noise': noise('c', 130, 150, 200),
    'upright stripes': stripes(0.7, 0),
    'slanted stripes': stripes(0.5, 0.45),
    'one pixel': drawn(1, 1, () => 128),
    'one pixel at 1000 dpi': drawn(1, 1, () => 0, 1000),
    'one row': noise('d', 4096, 1),
    'one column': noise('e', 1, 4096),
  };
  const finger = await touch('ann', 0);
  const gallery = await sdk.createGallery();
  const entries = [];
  for (const [name, image] of Object.entries(pictures)) {
    const { sample, quality } = await sdk.extract(image);
    t.truthy(quality.problem, name);
    entries.push({ name, sample, template: await sdk.createTemplate(sample) });
    await gallery.add(name, entries.at(-1).template);
  }

  const laxest = { falseAcceptRate: 0.01 };
  const matches = [];
  for (const probe of [...entries, { name: 'a finger', sample: finger }]) {
    for (const { name, sample, template } of entries) {
      if ((await sdk.verify(template, probe.sample, laxest)).match) matches.push(`${name}: verify ${probe.name}`);
      if ((await sdk.compare(probe.sample, sample)).score >= 20) matches.push(`${name}: compare ${probe.name}`);
    }
    for (const { id } of await gallery.identify(probe.sample, laxest)) matches.push(`${id}: identify ${probe.name}`);
  }
  t.deepEqual(matches, []);
});

test('an image over 4096 pixels a side is refused by its header alone', async (t) => {
  const header = encodePng(drawn(4097, 1, () => 0)).subarray(0, 33);
  await t.throwsAsync(sdk.importSample(header), { code: 'INPUT_TOO_LARGE' });
});
