import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { encodePng, readImage, resizePixels } from 'ridgekit';
import { ALICE, BOB, setUp } from './setup.js';

async function monitored(t) {
  const kit = await setUp(t);
  const device = await kit.sdk.openDevice();
  const heard = new EventEmitter();
  const images = [];
  device.monitor((image) => (images.push(image), heard.emit('image')));
  async function waitFor(count) {
    while (images.length < count) await once(heard, 'image');
  }
  return { ...kit, device, images, waitFor };
}

test('ticks say what the flow waits for, and come only when asked for', async (t) => {
  const { sdk, simulator, onEvent, types } = await setUp(t);
  simulator.touch(ALICE, { delay: 120 });
  await sdk.capture({ onEvent });
  t.is(types(), 'waiting touched captured');
  const awaited = [];
  function onTick({ type, waitingFor }) {
    if (type !== 'tick' || waitingFor === 'sensor' || awaited.includes(waitingFor)) return;
    awaited.push(waitingFor);
    if (waitingFor === 'finger') simulator.touch(ALICE, { hold: true });
    else simulator.lift();
  }
  await sdk.capture({ onEvent: onTick, tickInterval: 5, waitForLift: true });
  t.deepEqual(awaited, ['finger', 'lift']);
  await t.throwsAsync(sdk.capture({ tickInterval: 0 }), { code: 'INVALID_ARGUMENT' });
});

test('an enrolment uses the waiting touches first, and a finger left lying only once', async (t) => {
  const { sdk, simulator, device, images, waitFor, touch } = await monitored(t);
  touch(ALICE);
  simulator.touch(ALICE, { hold: true });
  await waitFor(2);
  const steps = [];
  function onEvent({ type, done }) {
    if (type === 'lift' || type === 'waiting') steps.push(`${type} ${done}`);
    if (type === 'lift') simulator.lift();
    if (type === 'waiting') touch(ALICE);
  }
  await sdk.enrollFinger({ device, onEvent, touches: 3 });
  t.deepEqual([steps, images.length], [['lift 2', 'waiting 2'], 2]);
});

test('monitoring pauses at eight waiting pictures, and outlasts a fault and an unplug', async (t) => {
  const { simulator, device, images, waitFor, touch } = await monitored(t);
  touch(...Array(9).fill(ALICE));
  await waitFor(8);
  await sleep(100);
  t.is(images.length, 8);
  device.flush();
  await waitFor(9);
  simulator.fail();
  simulator.unplug();
  simulator.plug();
  touch(BOB);
  await waitFor(10);
  t.deepEqual(images[9], BOB);
});

test.serial('a picture that has waited for 30 seconds lets nobody in', async (t) => {
  const { sdk, device, waitFor, touch } = await monitored(t);
  touch(ALICE);
  await waitFor(1);
  const { now } = Date;
  t.teardown(() => (Date.now = now));
  Date.now = () => now() + 30_000;
  t.deepEqual(await sdk.capture({ device, onEvent: ({ type }) => type === 'waiting' && touch(BOB) }), BOB);
});

test('a picture survives encodePng, and resizePixels averages and interpolates', async (t) => {
  const image = { width: 4, height: 1, dpi: 700, dpiY: 500, pixels: Uint8Array.of(0, 100, 200, 200) };
  t.deepEqual(await readImage(encodePng(image)), image);
  const resized = (width, height) => [...resizePixels(image, { width, height })];
  t.deepEqual(resized(4, 1), [0, 100, 200, 200]);
  t.deepEqual(resized(2, 2), [50, 200, 50, 200]);
  t.deepEqual(resized(8, 1), [0, 25, 75, 125, 175, 200, 200, 200]);
  t.throws(() => resized(0, 1), { code: 'INVALID_ARGUMENT' });
  t.throws(() => encodePng({}), { code: 'INVALID_ARGUMENT' });
});
