import { setTimeout as sleep } from 'node:timers/promises';
import ava from 'ava';
import * as gold from 'ridgekit/gold';
import { ALICE, BOB, connect, ok, rcOf, signal, SMUDGE, start, terminateAll } from './support.js';

const test = ava.serial;
const ONE_TOUCH = 'waiting touching ready GET fill filled image features RELEASE';
const STATUSES_OF_A_REGISTRATION = [0, 1, 2, 3, 4, 5, 6, 7];
const NOTHING = { created: 0, reg: undefined, key: undefined };

/** Starts a registration for each status, in which `act` answers it, and checks that every buffer went back once. */
async function atEachStatus(t, act, rc) {
  for (const at of STATUSES_OF_A_REGISTRATION) {
    const kit = await start(t);
    let statusesAfter = -1;
    const onStatus = ({ code }) => {
      if (statusesAfter >= 0) return void (code === gold.FT_DEVICE_CONNECTION_ERROR || statusesAfter++);
      if (code !== at) return undefined;
      statusesAfter = 0;
      return act(kit);
    };
    const { log, held } = await connect(kit.ft, { onStatus });
    kit.touch(ALICE, ALICE, ALICE, ALICE);
    t.like(await gold.FT_register(kit.ft, 0, 300), { rc, ...NOTHING }, `at status ${at}`);
    await terminateAll();
    t.deepEqual([held.size, log.includes('STRAY'), statusesAfter], [0, false, 0], `at status ${at}: ${log}`);
  }
}

test('registration shows each touch in the stated order, and discards a poor one (G17, G21, G23)', async (t) => {
  const { ft, mc, touch, ver } = await start(t);
  const verdicts = [];
  const onStatus = ({ code, param1 }) => void (code === gold.FT_FEATURES_INFO && verdicts.push(param1));
  const { log } = await connect(ft, { onStatus });
  touch(ALICE, SMUDGE, ALICE, ALICE, ALICE);
  const { reg, key, created } = await ok(gold.FT_register(ft, 0, 300));
  t.is(log.join(' '), Array(5).fill(ONE_TOUCH).join(' removed '));
  t.deepEqual([created, verdicts], [1, [0, gold.FT_AREA_TOO_SMALL, 0, 0, 0]]);
  t.deepEqual((await gold.MC_verifyFeatures(mc, reg, await ver(ALICE), 0)).key, key);
});

test('touches that disagree, or one poor touch, give FT_OK with the flag false (O1)', async (t) => {
  const { ft, touch, enrol } = await start(t);
  const { held } = await connect(ft);
  touch(ALICE, BOB, ALICE, BOB, SMUDGE, SMUDGE, ALICE);
  t.like(await gold.FT_register(ft, 0, 300), { rc: 0, ...NOTHING });
  const { reg } = await enrol(ALICE);
  t.like(await gold.FT_verify(ft, reg, 0), { rc: 0, matched: 0, key: undefined, score: gold.FT_UNKNOWN_SCORE });
  const acquire = () => gold.FT_acquireFeatures(ft, gold.FT_VER_FTR, 300);
  t.deepEqual(await acquire(), { rc: 0, imgQuality: 0, ftrQuality: gold.FT_AREA_TOO_SMALL, created: 0 });
  t.like(await acquire(), { rc: 0, imgQuality: 0, ftrQuality: 0, created: 1 });
  t.is(held.size, 0);
});

test("the buffer is filled between its two statuses, at the application's size (G21, G22)", async (t) => {
  const { ft, touch } = await start(t);
  const pixels = Uint8Array.from({ length: 64 * 64 }, (_, at) => (at % 64 < 32 ? 40 : 200) + (at < 2048 ? 0 : 10));
  const seen = {};
  const onStatus = async ({ code, param1, param2 }, param) => {
    await sleep(1);
    seen[code] = { param, param1: param1.slice?.() ?? param1, param2 };
  };
  const getDisplayBuf = async () => new Uint8Array(5).fill(7);
  await connect(ft, { onStatus, getDisplayBuf, displayBufSize: { width: 2, height: 2 }, param: 'mine' });
  touch({ width: 64, height: 64, dpi: 700, pixels });
  const { image, acquired } = await ok(gold.FT_acquireImage(ft));
  t.deepEqual([...seen[gold.FT_READY_TO_FILL_BUF].param1], [7, 7, 7, 7, 7]);
  t.deepEqual([...seen[gold.FT_BUF_FILLED].param1], [40, 200, 50, 210, 7]);
  t.deepEqual([acquired, seen[gold.FT_IMAGE_READY]], [1, { param: 'mine', param1: image.length, param2: image }]);
  t.deepEqual(await gold.FT_getImagePixels(ft, image), { rc: 0, size: { width: 64, height: 64 }, pixels });
});

test('the action callback runs ten times a second while a finger, or its lift, is awaited (G18)', async (t) => {
  const { ft, simulator } = await start(t);
  const times = { [gold.FT_WAITING_FOR_IMAGE]: [], [gold.FT_FINGER_TOUCHING]: [] };
  let waited;
  function onStatus({ code, param2 }) {
    const count = times[code]?.push(performance.now());
    if (code === gold.FT_WAITING_FOR_IMAGE) waited = param2;
    if (code === gold.FT_WAITING_FOR_IMAGE && count === 12) simulator.touch(ALICE, { hold: true });
    return code === gold.FT_FINGER_TOUCHING && count === 12 ? gold.FT_ID_CANCEL : gold.FT_ID_CONTINUE;
  }
  await connect(ft, { onStatus });
  t.is(await rcOf(gold.FT_register(ft, 0, 300)), gold.FT_WRN_CANCELLED);
  t.true(waited >= 400);
  for (const list of Object.values(times)) {
    const gaps = list
      .slice(1)
      .map((time, at) => time - list[at])
      .sort((a, b) => a - b);
    t.true(gaps[gaps.length >> 1] <= 100, `${gaps}`); // The median, since a loaded machine delays some.
  }
});

test('a cancel at any status ends the call and releases the buffer (O2, G23)', (t) =>
  atEachStatus(t, async () => gold.FT_ID_CANCEL, gold.FT_WRN_CANCELLED));

test('a callback that throws at any status ends the call and releases the buffer', (t) =>
  atEachStatus(t, () => Promise.reject(Object.create(null)), gold.FT_ERR_UNKNOWN_EXCEPTION));

test('a callback may terminate the module at any status', (t) =>
  atEachStatus(t, () => gold.FT_terminate(), gold.FT_ERR_NO_INIT));

test('a callback may close its context at any status', (t) =>
  atEachStatus(t, ({ ft }) => gold.FT_closeContext(ft), gold.FT_ERR_INVALID_CONTEXT));

test('a callback may disconnect its device at any status', (t) =>
  atEachStatus(t, ({ ft }) => gold.FT_disconnectDevice(ft), gold.FT_ERR_NO_DEVICE_CONNECTED));

test('an unplug at any status is reported, and the buffer is released', async (t) => {
  for (const at of STATUSES_OF_A_REGISTRATION) {
    const { ft, simulator, touch } = await start(t);
    const { log, held } = await connect(ft, { onStatus: ({ code }) => void (code === at && simulator.unplug()) });
    touch(ALICE, ALICE, ALICE, ALICE);
    t.like(await gold.FT_register(ft, 0, 300), { rc: gold.FT_ERR_NO_DEVICE_CONNECTED, ...NOTHING });
    t.deepEqual([held.size, log.at(-1)], [0, 'error']);
    await terminateAll();
  }
});

test('no answer but FT_ID_CANCEL cancels (O2)', async (t) => {
  const { ft, touch } = await start(t);
  for (const answer of [undefined, null, false, '0', NaN, 2]) {
    await connect(ft, { getAction: () => answer });
    touch(ALICE);
    t.is((await gold.FT_acquireImage(ft)).acquired, 1);
  }
});

test('a terminate ends a capture whose callback hangs, and a buffer that comes late goes back', async (t) => {
  const { ft, touch } = await start(t);
  const [asked, late, released] = [signal(), signal(), signal()];
  await connect(ft, { getDisplayBuf: () => (asked.fire(), late.fired), releaseDisplayBuf: released.fire });
  touch(ALICE);
  const capture = gold.FT_acquireImage(ft);
  await asked.fired;
  await ok(gold.FT_terminate());
  t.like(await capture, { rc: gold.FT_ERR_NO_INIT, acquired: 0 });
  const buffer = new Uint8Array(32);
  late.fire(buffer);
  t.is(await released.fired, buffer);
});

test('a callback may call the facade, and a second capture from it is refused at once', async (t) => {
  const { ft, fx, touch } = await start(t);
  let inner;
  async function onStatus({ code, param2 }) {
    if (code !== gold.FT_IMAGE_READY) return;
    const calls = [gold.FX_extractFeatures(fx, param2, gold.FT_VER_FTR, 300), gold.FT_connectDevice(ft, null)];
    inner = await Promise.all(
      [...calls, gold.FT_getDeviceInfo(ft), gold.FT_init(), gold.FT_acquireImage(ft)].map(rcOf),
    );
  }
  await connect(ft, { onStatus });
  touch(ALICE);
  await ok(gold.FT_acquireImage(ft));
  t.deepEqual(inner, [0, 0, 0, 0, gold.FT_ERR_DEVICE_SERVER_FAILED]);
});

test('a link needs the action callback, and with get-buffer also release-buffer and a size (G18, G20)', async (t) => {
  const { ft } = await start(t);
  const whole = { getAction() {}, getDisplayBuf() {}, releaseDisplayBuf() {}, displayBufSize: { width: 1, height: 1 } };
  const sizes = [null, { width: 0, height: 1 }, { width: 1, height: 1e9 }].map((displayBufSize) => ({
    displayBufSize,
  }));
  for (const flaw of [{ getAction: null }, { releaseDisplayBuf: null }, { getDisplayBuf: 1 }, ...sizes]) {
    t.is(await rcOf(gold.FT_setupUIlink(ft, { ...whole, ...flaw })), gold.FT_ERR_INVALID_PARAM);
  }
  await ok(gold.FT_setupUIlink(ft, whole));
});

test('get-buffer is needed to register, but not to verify (G19)', async (t) => {
  const { ft, touch, enrol } = await start(t);
  const { log } = await connect(ft, { getDisplayBuf: null, releaseDisplayBuf: null, displayBufSize: null });
  t.like(await gold.FT_register(ft, 0, 300), { rc: gold.FT_ERR_UILINK_NOT_INITIALIZED, ...NOTHING });
  touch(ALICE);
  t.is((await gold.FT_verify(ft, (await enrol(ALICE)).reg, 0)).matched, 1);
  t.is(log.join(' '), 'waiting touching ready image features');
});

test('a capture needs a device, a link and a good buffer (C6)', async (t) => {
  const { ft, touch } = await start(t);
  t.like(await gold.FT_acquireImage(ft), { rc: gold.FT_ERR_NO_DEVICE_CONNECTED, acquired: 0 });
  await ok(gold.FT_connectDevice(ft));
  t.like(await gold.FT_acquireImage(ft), { rc: gold.FT_ERR_UILINK_NOT_INITIALIZED, acquired: 0 });
  for (const buffer of [null, new Uint8Array(31), Array(32)]) {
    const released = [];
    await connect(ft, { getDisplayBuf: () => buffer, releaseDisplayBuf: (given) => released.push(given) });
    touch(ALICE);
    t.like(await gold.FT_acquireImage(ft), { rc: gold.FT_ERR_INVALID_BUFFER, acquired: 0, image: undefined });
    t.deepEqual(released, buffer ? [buffer] : []);
  }
});

test('a buffer callback that throws gives a code, and the next capture works', async (t) => {
  const { ft, touch } = await start(t);
  for (const name of ['getDisplayBuf', 'releaseDisplayBuf']) {
    await connect(ft, { [name]: () => Promise.reject(new Error('no window')) });
    touch(ALICE, ALICE);
    const message = `${name} threw: Error: no window`;
    t.deepEqual(await gold.FT_acquireImage(ft), { rc: gold.FT_ERR_UNKNOWN_EXCEPTION, message, acquired: 0 });
    await connect(ft);
    await ok(gold.FT_acquireImage(ft));
  }
});
