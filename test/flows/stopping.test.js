import { execFile } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import test from 'ava';
import { altered, toyExtractor } from '../support/toy-engine.js';
import { KEY } from '../support/toy-sdk.js';
import { ALICE, BOB, expectEvent, setUp, SMUDGE } from './setup.js';

const never = () => new Promise(() => {});
/** Of an enrolment of one poor touch and two good ones, with the last lift. */
const EVENTS = 18;

const interruptions = {
  'a cancel': ({ controller }) => [{ code: 'CANCELLED' }, () => controller.abort()],
  'a cancel under a listener that hangs': ({ controller }) => [
    { code: 'CANCELLED' },
    () => (setImmediate(() => controller.abort()), never()),
  ],
  'a listener that throws': ({ error }) => [
    { is: error },
    () => {
      throw error;
    },
  ],
  'a listener that rejects': ({ error }) => [{ is: error }, () => sleep(1).then(() => Promise.reject(error))],
};

for (const [name, prepare] of Object.entries(interruptions)) {
  for (const held of [false, true]) {
    test(`${name} at any event ends the flow and leaves the ${held ? 'held ' : ''}device usable`, async (t) => {
      for (let at = 1; at <= EVENTS; at++) {
        const { sdk, touch } = await setUp(t);
        const device = held ? await sdk.openDevice() : undefined;
        const controller = new AbortController();
        const [expected, interrupt] = prepare({ controller, error: new Error('The display broke.') });
        let count = 0;
        const onEvent = () => ++count === at && interrupt();
        touch(SMUDGE, ALICE, ALICE, ALICE);
        const options = { device, signal: controller.signal, onEvent, touches: 2, waitForLift: true };
        await t.throwsAsync(sdk.enrollFinger(options), expected);
        t.truthy(await sdk.capture({ device }));
        t.is(count, at, 'no event follows the end');
      }
    });
  }
}

test('a flow times out while it waits for a touch, a lift or the engine', async (t) => {
  const config = { extractor: altered(toyExtractor, () => ({ extract: never })) };
  const { sdk, simulator } = await setUp(t, { config });
  await t.throwsAsync(sdk.capture({ timeout: 10 }), { code: 'TIMEOUT' });
  await t.throwsAsync(sdk.capture({ signal: AbortSignal.timeout(10) }), { code: 'TIMEOUT' });
  simulator.touch(ALICE, { hold: true });
  await sdk.capture();
  await t.throwsAsync(sdk.capture({ timeout: 10 }), { code: 'TIMEOUT' });
  simulator.lift();
  simulator.touch(ALICE);
  await t.throwsAsync(sdk.captureSample({ timeout: 50 }), { code: 'TIMEOUT' });
  await t.notThrowsAsync(sdk.openDevice());
});

test('an endless run of poor touches does not starve the time limit', async (t) => {
  const extract = async () => ({
    features: { format: 'toy', data: Uint8Array.of(1) },
    quality: { score: 0, problem: 'blurred' },
  });
  const sensor = { use: 'simulated', touches: ['alice'], repeat: true };
  const { sdk } = await setUp(t, { config: { sensor, extractor: altered(toyExtractor, () => ({ extract })) } });
  await t.throwsAsync(sdk.captureSample({ timeout: 60 }), { code: 'TIMEOUT' });
});

test('a fault ends an enrolment with its code, and the device works afterwards', async (t) => {
  const { sdk, simulator, touch } = await setUp(t);
  touch(ALICE);
  simulator.fail();
  await t.throwsAsync(sdk.enrollFinger(), { code: 'SENSOR_PROTOCOL' });
  for (const moment of ['waiting', 'captured', 'lift', 'lifted']) {
    simulator.touch(ALICE);
    const onEvent = ({ type }) => type === moment && simulator.unplug();
    await t.throwsAsync(sdk.enrollFinger({ onEvent }), { code: 'SENSOR_REMOVED' });
    await t.throwsAsync(sdk.capture(), { code: 'SENSOR_NOT_FOUND' });
    simulator.plug();
  }
  t.deepEqual(await sdk.capture(), ALICE);
});

test('closing the SDK ends its flows, also from inside a listener, and frees held devices', async (t) => {
  const { sdk, simulator } = await setUp(t, { devices: ['a', 'b', 'c'] });
  await sdk.openDevice({ device: 'c' });
  const { onEvent, heard } = expectEvent('waiting');
  const waiting = t.throwsAsync(sdk.capture({ device: 'a', onEvent }), { code: 'CLOSED' });
  await heard;
  await t.throwsAsync(sdk.capture({ device: 'b', onEvent: () => sdk.close() }), { code: 'CLOSED' });
  await Promise.all([waiting, sdk.close()]);
  await t.throwsAsync(sdk.capture(), { code: 'CLOSED' });
  const next = await setUp(t, { config: { sensor: simulator.plugin } });
  for (const device of ['a', 'b', 'c']) await t.notThrowsAsync(next.sdk.openDevice({ device }));
});

test('flows leave no listener on a signal that lives long', async (t) => {
  const { sdk, touch } = await setUp(t);
  const { signal } = new AbortController();
  touch(ALICE, SMUDGE, ALICE);
  await sdk.enrollFinger({ signal, touches: 2 });
  await t.throwsAsync(sdk.capture({ signal, timeout: 5 }));
  t.is(getEventListeners(signal, 'abort').length, 0);
});

/** An SDK on a sensor that heeds no signal. */
async function careless(t, members, opened = Promise.resolve()) {
  const log = [];
  const session = {
    device: { id: 'x', model: 'x' },
    waitForLift: async () => {},
    close: async () => log.push('close'),
    ...members,
  };
  const open = () => (log.push('open'), opened.then(() => session));
  const sensor = { kind: 'sensor', name: 'careless', create: () => ({ list: async () => [], open }) };
  const { sdk, onEvent, types } = await setUp(t, { config: { sensor } });
  await sdk.devices();
  return { sdk, log, onEvent, types };
}

test('a sensor that heeds no signal cannot hang a flow, nor keep a device that it opens late', async (t) => {
  let finishOpening;
  const { sdk, log } = await careless(t, { capture: never }, new Promise((resolve) => (finishOpening = resolve)));
  await t.throwsAsync(sdk.capture({ timeout: 10 }), { code: 'TIMEOUT' });
  finishOpening();
  await sleep(0);
  t.deepEqual(log, ['open', 'close']);
  await t.throwsAsync(sdk.capture({ timeout: 10 }), { code: 'TIMEOUT' });
  t.deepEqual(log, ['open', 'close', 'open', 'close']);
});

test('the picture of a cancelled capture never reaches the next flow, nor do their calls overlap', async (t) => {
  const pending = [];
  const capture = () => (pending.length ? Promise.resolve(BOB) : new Promise((resolve) => pending.push(resolve)));
  const { sdk, onEvent, types } = await careless(t, { capture });
  const device = await sdk.openDevice();
  await t.throwsAsync(sdk.capture({ device, timeout: 10 }), { code: 'TIMEOUT' });
  const next = sdk.capture({ device, onEvent });
  await sleep(10);
  t.notRegex(types(), /waiting/);
  pending[0](ALICE);
  t.is(await next, BOB);
});

test("a sensor's own error gets a code, and its failure to close costs no result", async (t) => {
  const fail = () => Promise.reject(new Error('The cable is loose.'));
  const broken = await careless(t, { capture: fail });
  await t.throwsAsync(broken.sdk.capture(), { code: 'PLUGIN_FAILED', message: /cable/ });
  const { sdk, onEvent, types } = await careless(t, { capture: async () => ALICE, close: fail });
  t.is(await sdk.capture({ onEvent }), ALICE);
  t.is(types(), 'waiting touched captured');
});

for (const sensor of [
  { use: 'simulated', touches: [{ unplug: true, replugAfter: 1e6, delay: 1e6 }] },
  { use: 'folder', path: 'test/flows' },
]) {
  test(`a wait on the ${sensor.use} sensor keeps the process alive, and close() lets it exit`, async (t) => {
    const program = `
      import { createSdk } from 'ridgekit';
      const sdk = await createSdk(${JSON.stringify({ key: KEY, sensor })});
      console.log(await sdk.capture({ signal: AbortSignal.timeout(50) }).catch((error) => error.code));
      await sdk.watchDevices(() => {});
      const waiting = sdk.capture({ timeout: 1e6, onEvent: () => setTimeout(() => sdk.close(), 10) });
      console.log(await waiting.catch((error) => error.code));`;
    const args = ['--input-type=module', '-e', program];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 60_000 });
    t.is(stdout, 'TIMEOUT\nCLOSED\n');
  });
}
