import test from 'ava';
import { createSimulator, syntheticPrint } from '../../dist/plugins/sensor-simulated/testing.js';
import { toySdk } from '../support/toy-sdk.js';

const scripted = async (t, options) => (await toySdk(t, { sensor: { use: 'simulated', ...options } })).sdk;
const shows = (image, ...print) => Buffer.compare(image.pixels, syntheticPrint(...print).pixels) === 0;

test('a script in the config plays touches, faults and an unplug in order', async (t) => {
  const sdk = await scripted(t, {
    touches: [
      'alice',
      { finger: 'alice', flaw: 'light', delay: 5 },
      { fail: 'SENSOR_PROTOCOL' },
      { unplug: true, replugAfter: 10 },
      { finger: 7, impression: 9 },
    ],
  });
  const events = [];
  let replugged;
  const back = new Promise((resolve) => (replugged = resolve));
  await sdk.watchDevices(({ type }) => events.push(type) === 2 && replugged());
  t.true(shows(await sdk.capture(), 'alice'));
  t.true(shows(await sdk.capture(), 'alice', { impression: 1, flaw: 'light' }));
  await t.throwsAsync(sdk.capture(), { code: 'SENSOR_PROTOCOL' });
  await t.throwsAsync(sdk.capture(), { code: 'SENSOR_REMOVED' });
  await back;
  t.deepEqual(events, ['unplugged', 'plugged']);
  t.true(shows(await sdk.capture(), '7', { impression: 9 }));
  await t.throwsAsync(sdk.capture({ timeout: 20 }), { code: 'TIMEOUT' });
});

test('each device has its own script, which can repeat with new impressions', async (t) => {
  const touches = ['alice', { finger: 'bob', device: 'back' }];
  const sdk = await scripted(t, { devices: ['front', 'back'], touches, repeat: true });
  for (const impression of [0, 1]) t.true(shows(await sdk.capture({ device: 'back' }), 'bob', { impression }));
  t.true(shows(await sdk.capture(), 'alice'));
});

test('a mistake in a script is named by its field', async (t) => {
  const mistakes = [
    [{ touches: [{ finger: 'a', flaw: 'wet' }] }, /flaw.*blurred/s],
    [{ touches: [{ finger: 'a', device: 'side' }] }, /device.*simulated/s],
    [{ touches: [{ finger: 'a', unplug: true }] }, /exactly one/],
    [{ touches: [{ finger: 'a', replugAfter: 5 }] }, /replugAfter/],
    [{ devices: ['a', 'a'] }, /twice/],
  ];
  for (const [options, message] of mistakes) {
    await t.throwsAsync(scripted(t, options), { code: 'INVALID_CONFIG', message });
  }
});

test('a simulator can start empty and gain devices, and like a reader sees a held finger again', async (t) => {
  const simulator = createSimulator({ devices: [] });
  const sensor = simulator.plugin.create();
  t.teardown(() => sensor.close());
  await t.throwsAsync(sensor.open(), { code: 'SENSOR_NOT_FOUND' });
  simulator.plug('new');
  simulator.touch('alice', { hold: true });
  const session = await sensor.open();
  for (let i = 0; i < 2; i++) t.true(shows(await session.capture(), 'alice'));
  t.like(await sensor.health(), [{ status: 'warning' }]);
});

test('bad arguments get a coded error', (t) => {
  const simulator = createSimulator();
  const calls = [
    () => createSimulator({ device: 'a' }),
    () => simulator.touch(),
    () => simulator.touch(null),
    () => simulator.touch('a', { hold: -1 }),
    () => simulator.touch('a', { device: 'side' }),
    () => simulator.fail('OOPS'),
    () => simulator.unplug('side'),
    () => syntheticPrint('a', { width: 1e6 }),
    () => syntheticPrint('a', { rotation: NaN }),
  ];
  for (const call of calls) t.throws(call, { code: 'INVALID_ARGUMENT' });
});
