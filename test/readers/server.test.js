import { setTimeout as sleep } from 'node:timers/promises';
import ava from 'ava';
import { createSdk } from 'ridgekit';
import { encodeFrame, patternView } from './emulator/frames.js';
import { EmulatedReader } from './emulator/reader.js';
import { assertReleased, inverted, samePixels, until } from './rig.js';
import { SECRET, serverRig } from './server-rig.js';

const test = ava.serial;
const FOREVER = 3_600_000;
/** Milliseconds for a request to reach the server, where only a wrong success could come of its being late. */
const MOMENT = 40;

async function setUp(t, options) {
  const server = await serverRig(options);
  t.teardown(server.close);
  const open = async (options) => (await server.client()).open(options);
  /** A capture that is known to stand in the queue: the server answers the calls of a connection in order. */
  const queued = async (session, options) => {
    const image = session.capture(options);
    await session.capture().catch((error) => t.is(error.code, 'SENSOR_BUSY'));
    return { image };
  };
  const tap = async (finger) => {
    await server.reader.reaches(0x10);
    server.reader.touch(encodeFrame(patternView(finger)));
    await server.reader.reaches(0x12);
    server.reader.lift();
  };
  return { ...server, open, queued, tap };
}

const shows = (image, finger) => samePixels(image.pixels, inverted(patternView(finger)));

test('an SDK captures through the server, which releases the reader afterwards', async (t) => {
  const { url, reader, tap } = await setUp(t);
  const sdk = await createSdk({ key: '01'.repeat(32), sensor: { use: 'remote', url, secret: SECRET } });
  t.teardown(() => sdk.close());
  t.regex(url, /^ws:\/\/127\.0\.0\.1:/);
  const [image] = await Promise.all([sdk.capture(), tap(1)]);
  t.like(image, { width: 384, height: 290, dpi: 620, dpiY: 400 });
  t.true(shows(image, 1));
  await until(() => !reader.opened);
  assertReleased(t, reader);
});

test('each touch goes to one client, in the order of asking', async (t) => {
  const { open, queued, tap } = await setUp(t, { limits: { turnGrace: 0 } });
  const touched = [];
  const waiting = [];
  for (const i of [0, 1, 2]) waiting.push(await queued(await open(), { onTouch: () => touched.push(i) }));
  for (const [i, { image }] of waiting.entries()) {
    await tap(i);
    t.true(shows(await image, i));
  }
  t.deepEqual(touched, [0, 1, 2]);
});

test('a finger that stays down does not also go to the next client', async (t) => {
  const { open, queued, reader, tap } = await setUp(t);
  const first = await open();
  const [one, two] = [await queued(first), await queued(await open())];
  reader.touch(encodeFrame(patternView(1)));
  await one.image;
  await first.close();
  await sleep(MOMENT);
  reader.lift();
  await tap(2);
  t.true(shows(await two.image, 2));
});

for (const [title, limits, order] of [
  ['nobody cuts in between the touches of an enrolment', { turnGrace: FOREVER }, [2, 3]],
  ['a client that keeps asking must let the others have a turn', { turnGrace: FOREVER, turnLength: 0 }, [3, 2]],
]) {
  test(title, async (t) => {
    const { open, queued, tap } = await setUp(t, { limits });
    const [busy, other] = [await open(), await open()];
    const [first, others] = [await queued(busy), await queued(other)];
    await Promise.all([first.image, tap(1)]);
    const second = await queued(busy);
    const images = Promise.all([second.image.finally(() => busy.close()), others.image.finally(() => other.close())]);
    await tap(2);
    await tap(3);
    for (const [i, image] of (await images).entries()) t.true(shows(image, order[i]));
  });
}

test('clients that idle, cancel or leave hold nobody up', async (t) => {
  const { open, queued, tap } = await setUp(t, { limits: { turnGrace: FOREVER } });
  await open();
  const [controller, leaving] = [new AbortController(), await open()];
  const cancelled = await queued(await open(), { signal: controller.signal });
  const left = await queued(leaving);
  const patient = await queued(await open());
  controller.abort();
  await t.throwsAsync(cancelled.image, { code: 'CANCELLED' });
  await Promise.all([t.throwsAsync(left.image, { code: 'CLOSED' }), leaving.close()]);
  await sleep(MOMENT);
  await tap(1);
  t.true(shows(await patient.image, 1));
});

test('clients use different readers at once', async (t) => {
  const { open, bus, reader } = await setUp(t);
  const second = new EmulatedReader({ serialNumber: 'SECOND' });
  bus.plug(second);
  const [a, b] = [(await open()).capture(), (await open({ device: 'SECOND' })).capture()];
  second.touch(encodeFrame(patternView(2)));
  t.true(shows(await b, 2));
  reader.touch(encodeFrame(patternView(1)));
  t.true(shows(await a, 1));
});

test('an unplug fails every waiting client, and the replugged reader works while they still hold on', async (t) => {
  const { open, queued, bus, reader, tap } = await setUp(t);
  const waiting = [await queued(await open()), await queued(await open())];
  bus.unplug(reader);
  await Promise.all(waiting.map(({ image }) => t.throwsAsync(image, { code: 'SENSOR_REMOVED' })));
  bus.plug(reader);
  await t.notThrowsAsync(Promise.all([(await open()).capture(), tap(1)]));
});

test("a reader's fault reaches the client that asked, and the next has its turn", async (t) => {
  const { open, queued, reader, tap } = await setUp(t);
  const [first, second] = [await queued(await open()), await queued(await open())];
  reader.onTransfer = ({ name }) => name === 'write 4e 70' && reader.lift();
  reader.touch(new Uint8Array());
  await t.throwsAsync(first.image, { code: 'SENSOR_PROTOCOL', message: /invalid frames/ });
  await tap(2);
  t.true(shows(await second.image, 2));
});

test('a capture and a watch outlast a restart of the server', async (t) => {
  const { client, queued, stop, restart, tap } = await setUp(t);
  const sensor = await client({ reconnectTimeout: FOREVER });
  const events = [];
  sensor.watch(({ type }) => events.push(type));
  const { image } = await queued(await sensor.open());
  await stop();
  await restart();
  await tap(1);
  t.true(shows(await image, 1));
  await until(() => events.length === 2);
  t.deepEqual(events, ['unplugged', 'plugged']);
});

test('while the server is away calls fail as unreachable, and afterwards the same session works', async (t) => {
  const { client, queued, stop, restart, tap } = await setUp(t);
  const sensor = await client({ reconnectTimeout: 0 });
  const session = await sensor.open();
  const { image } = await queued(session);
  await Promise.all([stop(), t.throwsAsync(image, { code: 'SENSOR_UNREACHABLE', message: /serve-sensors/ })]);
  await t.throwsAsync(sensor.list(), { code: 'SENSOR_UNREACHABLE' });
  t.like(await sensor.health(), [{ status: 'error' }]);
  await restart();
  await Promise.all([session.capture(), tap(1)]);
  t.like(await sensor.health(), [{ status: 'ok' }]);
});
