import test from 'ava';
import { encodeFrame, NEW_KEY, patternView, SCRAMBLED } from './emulator/frames.js';
import { assertReleased, inverted, rig, samePixels, until } from './rig.js';

const view = patternView();
const frame = encodeFrame(view);
const count = (reader, name) => reader.log.filter((entry) => entry === name).length;
const commands = (reader) => reader.log.filter((name) => name !== 'event');

async function captureOnce(t, { frames = [], options, ...setUp } = {}) {
  const { reader, sensor } = await rig({ ...setUp, options: { raw: true, halfTurn: false, ...options } });
  reader.touch(...frames);
  const image = await (await sensor.open()).capture();
  await sensor.close();
  assertReleased(t, reader);
  return { reader, image };
}

test('a capture takes the steps of the protocol and no others', async (t) => {
  const { reader } = await captureOnce(t);
  t.is(reader.log[0], 'event');
  const powerUp = ['read 7', 'write 7 81', 'write 7 1', 'read 7', 'read f0'];
  const capture = ['write 4e 10', 'frame', 'write 4e 20', 'write 33', 'read 34', 'write 4e 12', 'write 4e 70'];
  t.deepEqual(commands(reader), [...powerUp, ...capture]);
});

for (const id of ['05ba:0007', '05ba:0008', '05ba:000a', '045e:00bb', '045e:00bc', '045e:00bd', '045e:00ca']) {
  test(`${id} gives its picture, turned and challenged as befits the model`, async (t) => {
    const [vendorId, productId] = id.split(':').map((digits) => parseInt(digits, 16));
    const traits = { vendorId, productId, sleepyWrites: 1 };
    const { reader, image } = await captureOnce(t, { traits, options: { halfTurn: undefined } });
    t.true(samePixels(image.pixels, id === '05ba:000a' ? inverted(view).reverse() : inverted(view)));
    t.is(count(reader, 'write 2000'), id === '045e:00ca' ? 1 : 0);
  });
}

for (const [what, traits, name, times] of [
  ['is stuck', { status: 0x84, stuckReads: 99 }, 'read 7', 102],
  ['is asleep already', { status: 0x81 }, 'write 7 81', 0],
  ['is slow to wake', { sleepyWrites: 99 }, 'write 7 1', 100],
  ['was left sending frames', { mode: 0x20 }, 'write 4e 10', 1],
]) {
  test(`a reader that ${what} is powered up`, async (t) => {
    const { reader, image } = await captureOnce(t, { traits });
    t.true(samePixels(image.pixels, inverted(view)));
    t.is(count(reader, name), times);
  });
}

test.serial('power-up starts over when the sensor does not report power', async (t) => {
  const { reader } = await captureOnce(t, { traits: { silentPowerUps: 2 }, timing: { powerEvent: 300 } });
  t.is(count(reader, 'write 7 81'), 3);
});

for (const [what, traits, message, name, times] of [
  ['stays stuck', { status: 0x84, stuckReads: Infinity }, /stuck/, 'read 7', 101],
  ['never wakes', { sleepyWrites: Infinity }, /did not wake/, 'write 7 1', 100],
  ['never reports power', { silentPowerUps: Infinity }, /3 attempts/, 'write 7 81', 3],
]) {
  test(`a reader that ${what} is given up on and released`, async (t) => {
    const { reader, sensor } = await rig({ traits, timing: { powerEvent: 1 } });
    await t.throwsAsync(sensor.open(), { code: 'SENSOR_PROTOCOL', message });
    t.is(count(reader, name), times);
    assertReleased(t, reader);
  });
}

test('each key of a frame is fetched with a fresh nonce', async (t) => {
  const bands = [SCRAMBLED, SCRAMBLED | NEW_KEY].map((flags) => [flags, 144]);
  const nonces = [0xffffffff, 0];
  const frames = [encodeFrame(view, { keyIndex: 7, bands })];
  const { image } = await captureOnce(t, { frames, options: { nonce: () => nonces.shift() } });
  t.true(samePixels(image.pixels.subarray(0, 288 * 384), inverted(view).subarray(0, 288 * 384)));
  t.deepEqual(nonces, []);
});

test('a nonce that is no number is refused, since it would garble the picture', async (t) => {
  await t.throwsAsync(captureOnce(t, { options: { nonce: async () => 1 } }), { code: 'INVALID_CONFIG' });
});

test('invalid frames are read past without a change of mode', async (t) => {
  const frames = [new Uint8Array(), frame.subarray(0, 5000), frame.subarray(5000), new Uint8Array(111040), frame];
  const { reader, image } = await captureOnce(t, { frames });
  t.true(samePixels(image.pixels, inverted(view)));
  t.deepEqual([count(reader, 'frame'), count(reader, 'write 4e 20')], [5, 1]);
});

test('five invalid frames are a fault that names the firmware, and the next capture works', async (t) => {
  const { reader, sensor } = await rig({ traits: { firmware: 0x0121 } });
  const session = await sensor.open();
  reader.touch(new Uint8Array());
  await t.throwsAsync(session.capture(), { code: 'SENSOR_PROTOCOL', message: /5 invalid frames.*firmware 0121/ });
  t.is(count(reader, 'frame'), 5);
  reader.touch();
  await session.capture();
  t.is(count(reader, 'read f0'), 2);
  await sensor.close();
  assertReleased(t, reader);
});

for (const transport of ['usb', 'WebUSB']) {
  for (const name of ['frame', 'read 34']) {
    test.serial(`over ${transport}, a "${name}" that never ends runs out of time`, async (t) => {
      const { reader, sensor } = await rig({ transport, timing: { transfer: 500 } });
      reader.onTransfer = (transfer) => (transfer.hangs = transfer.name === name);
      reader.touch();
      await t.throwsAsync((await sensor.open()).capture(), { code: 'SENSOR_PROTOCOL', message: /within 500 ms/ });
      await sensor.close();
      t.deepEqual([reader.opened, reader.pending.size], [false, 0]);
    });
  }
}

for (const [name, outcome] of [
  ['read f0', { data: new Uint8Array(15) }],
  ['write 7 81', { written: 0 }],
]) {
  test(`a short "${name}" is a fault`, async (t) => {
    const { reader, sensor } = await rig();
    reader.onTransfer = (transfer) => transfer.name === name && (transfer.outcome = outcome);
    await t.throwsAsync(sensor.open(), { code: 'SENSOR_PROTOCOL', message: /cut short/ });
  });
}

test('empty and unexpected events are not taken for a touch', async (t) => {
  const { reader, sensor } = await rig();
  const capture = (await sensor.open()).capture();
  await reader.reaches(0x10);
  const before = count(reader, 'event');
  for (const event of [null, 0x56aa, 0x0800, 0x0200]) reader.sendEvent(event);
  await until(() => count(reader, 'event') === before + 4);
  t.is(count(reader, 'frame'), 0);
  reader.touch();
  await capture;
  await sensor.close();
  assertReleased(t, reader);
});

test('closing waits for the lift before it switches the reader off', async (t) => {
  const { reader, sensor } = await rig({ timing: { liftBeforeClose: 60_000 } });
  reader.touch();
  const session = await sensor.open();
  await session.capture();
  const closed = session.close();
  await new Promise((resolve) => setTimeout(resolve, 30));
  t.is(reader.mode, 0x12);
  reader.lift();
  await closed;
  t.is(reader.mode, 0x70);
});

test('a listener that throws fails its capture and leaves the session usable', async (t) => {
  const { reader, sensor } = await rig();
  const session = await sensor.open();
  reader.touch();
  await t.throwsAsync(session.capture({ onTouch: () => JSON.parse('') }), { instanceOf: SyntaxError });
  await t.notThrowsAsync(session.capture());
  await sensor.close();
  assertReleased(t, reader);
});
