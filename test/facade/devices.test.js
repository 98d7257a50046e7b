import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import ava from 'ava';
import { encodePng } from 'ridgekit';
import * as gold from 'ridgekit/gold';
import { createSimulator } from 'ridgekit/testing';
import { startSensorServer } from '../../dist/src/sensor-server/server.js';
import { workFolder } from '../support/cli.js';
import { ALICE, BOB, connect, impatient, ok, rcOf, start, terminateAll } from './support.js';

const test = ava.serial;

/** The simulator as a plugin with only the methods that every sensor must have. */
function plainSensor(simulator) {
  function create() {
    const sensor = simulator.plugin.create();
    return { list: () => sensor.list(), open: (options) => sensor.open(options) };
  }
  return { kind: 'sensor', name: 'plain', create };
}

async function pixelsOfNextTouch(ft) {
  const { image } = await ok(gold.FT_acquireImage(ft));
  return (await ok(gold.FT_getImagePixels(ft, image))).pixels;
}

test('several devices are listed, and each context takes the touches of its own (G14)', async (t) => {
  const { ft, simulator } = await start(t, { devices: ['in', 'out'] });
  const { ctx: second } = await gold.FT_createContext();
  t.deepEqual(await gold.FT_getNumDevices(), { rc: 0, count: 2 });
  t.deepEqual(await gold.FT_getDeviceList(), { rc: 0, deviceIds: ['in', 'out'] });
  await connect(ft, { device: null });
  await connect(second, { device: 'out' });
  t.is(await rcOf(gold.FT_connectDevice(ft, 'roof')), gold.FT_ERR_UNKNOWN_DEVICE);
  const both = Promise.all([ft, second].map(pixelsOfNextTouch));
  simulator.touch(BOB, { device: 'out' });
  simulator.touch(ALICE, { device: 'in' });
  t.deepEqual(await both, [ALICE.pixels, BOB.pixels]);
});

test('the device info describes the device, and bounds its images', async (t) => {
  const { ft, simulator } = await start(t);
  t.is(await rcOf(gold.FT_getDeviceInfo(ft)), gold.FT_ERR_NO_DEVICE_CONNECTED);
  await connect(ft);
  const { info } = await gold.FT_getConnectedDeviceInfo(ft);
  t.like(info, {
    deviceId: 'simulated',
    deviceType: 'Simulated sensor',
    imageSize: { width: 326, height: 357 },
    dpi: 500,
  });
  const more = { vendor: 'Ridgekit', product: info.deviceType, serial: '', hardwareRevision: '', firmwareRevision: '' };
  t.deepEqual((await gold.FT_getDeviceInfo(ft)).info, { ...info, ...more });
  t.true(encodePng({ ...info.imageSize, dpi: 500, pixels: randomBytes(326 * 357) }).length <= info.imageLen);
  simulator.unplug();
  t.is(await rcOf(gold.FT_getConnectedDeviceInfo(ft)), gold.FT_ERR_NO_DEVICE_CONNECTED);
  t.is(await rcOf(gold.FT_connectDevice(ft)), gold.FT_ERR_NO_DEVICE_CONNECTED);
});

test('contexts share a device, which is free again after the last of them or a terminate (G1, G2)', async (t) => {
  const { ft, simulator, touch } = await start(t);
  const tryOpen = async () => (await simulator.plugin.create().open()).close();
  const { ctx: second } = await gold.FT_createContext();
  await Promise.all([connect(ft), connect(second)]);
  await ok(gold.FT_disconnectDevice(ft));
  t.is(await rcOf(gold.FT_disconnectDevice(ft)), gold.FT_ERR_NO_DEVICE_CONNECTED);
  touch(ALICE);
  await ok(gold.FT_acquireImage(second));
  await t.throwsAsync(tryOpen, { code: 'SENSOR_BUSY' });
  await ok(gold.FT_closeContext(second));
  await tryOpen();

  const [connecting] = [gold.FT_connectDevice(ft), await gold.FT_closeContext(ft)];
  t.is(await rcOf(connecting), gold.FT_ERR_INVALID_CONTEXT);
  await tryOpen();
  await connect((await gold.FT_createContext()).ctx);
  await ok(gold.FT_terminate());
  await t.notThrowsAsync(tryOpen);
});

test('a connection works again after a fault, and once its device is plugged back in', async (t) => {
  const { ft, simulator, touch } = await start(t);
  const { log } = await connect(ft);
  simulator.fail();
  t.deepEqual([await rcOf(gold.FT_acquireImage(ft)), log.at(-1)], [gold.FT_ERR_DEVICE_SERVER_FAILED, 'error']);
  simulator.unplug();
  t.is(await rcOf(gold.FT_acquireImage(ft)), gold.FT_ERR_NO_DEVICE_CONNECTED);
  simulator.plug();
  touch(ALICE);
  t.deepEqual(await pixelsOfNextTouch(ft), ALICE.pixels);
});

for (const [kind, pluginOf] of [
  ['reports its devices', ({ plugin }) => plugin],
  ['only lists them', plainSensor],
]) {
  test(`plug and unplug reach the callback until it is stopped, on a sensor that ${kind} (G14)`, async (t) => {
    const simulator = createSimulator();
    await start(t, { sensor: pluginOf(simulator) });
    const events = new EventEmitter();
    await ok(gold.FT_setupPlugAndPlayMonitor(() => t.fail('This monitor was replaced.')));
    await ok(gold.FT_setupPlugAndPlayMonitor((...args) => events.emit('change', ...args), 'mine'));
    const upon = (change) => Promise.all([once(events, 'change'), change()]).then(([args]) => args);
    t.deepEqual(await upon(() => simulator.unplug()), [gold.FT_DEVICE_UNPLUGGED, 'simulated', 'mine']);
    t.deepEqual(await upon(() => simulator.plug('new')), [gold.FT_DEVICE_PLUGGED, 'new', 'mine']);
    await ok(gold.FT_setupPlugAndPlayMonitor(null));
    events.on('change', () => t.fail('This monitor was stopped.'));
    simulator.unplug('new');
    await sleep(300);
  });
}

for (const [kind, setUp] of Object.entries({
  'a plain sensor'() {
    const simulator = createSimulator();
    return { sensor: plainSensor(simulator), touch: (image) => simulator.touch(image) };
  },
  async 'a folder'(t) {
    const { folder, write } = await workFolder(t);
    let count = 0;
    return {
      sensor: { use: 'folder', path: folder, settle: 20 },
      touch: (image) => write(`${count++}.png`, encodePng(image)),
    };
  },
})) {
  test(`monitoring signals each image, which waits for a capture or a flush, on ${kind} (G16)`, async (t) => {
    const { sensor, touch } = await setUp(t);
    const { ft } = await start(t, { sensor });
    const events = new EventEmitter();
    const signalled = (image) => Promise.all([once(events, 'image'), touch(image)]);
    t.is(await rcOf(gold.FT_startMonitoringDevice(ft, () => {})), gold.FT_ERR_NO_DEVICE_CONNECTED);
    await connect(ft, { onStatus: impatient });
    await ok(gold.FT_startMonitoringDevice(ft, () => events.emit('image')));
    await signalled(ALICE);
    await signalled(BOB);
    t.deepEqual([await pixelsOfNextTouch(ft), await pixelsOfNextTouch(ft)], [ALICE.pixels, BOB.pixels]);
    await signalled(ALICE);
    await ok(gold.FT_flushFpImages(ft));
    t.is(await rcOf(gold.FT_acquireImage(ft)), gold.FT_WRN_CANCELLED);

    await ok(gold.FT_startMonitoringDevice(ft, null));
    events.on('image', () => t.fail('The monitoring was stopped.'));
    await touch(BOB);
    await sleep(150);
    await connect(ft);
    t.deepEqual(await pixelsOfNextTouch(ft), BOB.pixels);
  });
}

test('the monitoring event may verify the finger, and a fault in it is only a warning', async (t) => {
  const { ft, enrol, touch } = await start(t);
  const { reg } = await enrol(ALICE);
  await connect(ft);
  const warned = once(process, 'warning');
  await gold.FT_startMonitoringDevice(ft, async () => {
    throw new Error(`matched ${(await gold.FT_verify(ft, reg, 0)).matched}`);
  });
  touch(ALICE);
  t.regex((await warned)[0].message, /matched 1/);
});

test('images come from the sensor server to a program that knows its secret, and to no other (G15)', async (t) => {
  const simulator = createSimulator();
  const secret = '5e'.repeat(32);
  const server = await startSensorServer(simulator.plugin.create(), { secret, port: 0, log() {} });
  t.teardown(() => server.close());
  const stranger = await start(t, { sensor: { use: 'remote', url: server.url, secret: '6f'.repeat(32) } });
  t.is(await rcOf(gold.FT_connectDevice(stranger.ft)), gold.FT_ERR_DEVICE_SERVER_FAILED);
  await terminateAll();

  const { ft } = await start(t, { sensor: { use: 'remote', url: server.url, secret } });
  const events = new EventEmitter();
  await connect(ft);
  await ok(gold.FT_startMonitoringDevice(ft, () => events.emit('image')));
  await Promise.all([once(events, 'image'), simulator.touch(ALICE)]);
  t.deepEqual(await pixelsOfNextTouch(ft), ALICE.pixels);
  await ok(gold.FT_startMonitoringDevice(ft, null));
  await connect(ft, { onStatus: ({ code, param2 }) => void (code === 0 && param2 === 0 && simulator.touch(BOB)) });
  t.deepEqual(await pixelsOfNextTouch(ft), BOB.pixels);
});
