// A service may read the next request into the same buffer as soon as a call has returned its promise.
import test from 'ava';
import { createSdk, encodePng } from 'ridgekit';
import { syntheticPrint } from 'ridgekit/testing';
import { KEY } from '../support/toy-sdk.js';

async function newSdk(t, config) {
  const sdk = await createSdk({ key: KEY, ...config });
  t.teardown(() => sdk.close());
  return sdk;
}

const sampleOf = async (sdk, finger) => (await sdk.extract(syntheticPrint(finger, { impression: 1 }))).sample;

test('extract reads the pixels that it was given, also while the engine loads', async (t) => {
  const sdk = await newSdk(t);
  for (const finger of ['ann', 'ben']) {
    const image = syntheticPrint(finger);
    const extracting = sdk.extract(image);
    image.pixels.fill(0);
    t.true((await sdk.compare((await extracting).sample, await sampleOf(sdk, finger))).score >= 40);
  }
});

test('importSample reads the bytes that it was given', async (t) => {
  const sdk = await newSdk(t);
  const { width, height, pixels } = syntheticPrint('ann');
  const files = [encodePng(syntheticPrint('ann')), Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), pixels])];
  for (const [bytes, options] of [...files.map((file) => [file]), [pixels, { width, height }]]) {
    const importing = sdk.importSample(bytes, options);
    bytes.fill(0);
    t.true((await sdk.compare((await importing).sample, await sampleOf(sdk, 'ann'))).score >= 40);
  }
});

test('verifyFinger checks the template that it was given', async (t) => {
  const sdk = await newSdk(t, { sensor: { use: 'simulated', touches: ['ben'] } });
  const slot = new Uint8Array(8192);
  const [anns, bens] = await Promise.all(
    ['ann', 'ben'].map(async (finger) => sdk.createTemplate([await sampleOf(sdk, finger)])),
  );
  slot.set(anns);
  const verifying = sdk.verifyFinger(slot);
  slot.set(bens);
  t.false((await verifying).match);
});
