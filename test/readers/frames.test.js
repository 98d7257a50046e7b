import test from 'ava';
import fc from 'fast-check';
import { RidgekitError } from 'ridgekit';
import { assemble, parseFrame } from '../../dist/src/protocols/uareu/frame.js';
import { unscramble } from '../../dist/src/protocols/uareu/unscramble.js';
import { encodeFrame, generator, keyOf, patternView } from './emulator/frames.js';
import { HEIGHT, LOST, NEW_KEY, SCRAMBLED, STILL, WIDTH } from './emulator/frames.js';
import { samePixels } from './rig.js';

const view = patternView();
const rows = (pixels, from, to) => pixels.subarray(from * WIDTH, to * WIDTH);

async function decode(bytes) {
  const keys = [];
  const pixels = assemble(await unscramble(parseFrame(bytes), async (index) => keyOf(keys[keys.push(index) - 1])));
  return { pixels, keys };
}

test("the emulator's generator gives the masks of a real reader", (t) => {
  t.is(Buffer.from(Array.from({ length: 8 }, generator(0x544409d6))).toString('hex'), '17a04103d9a04025');
});

test('a scrambled frame is unscrambled with the key that it names', async (t) => {
  const { pixels, keys } = await decode(encodeFrame(view, { keyIndex: 5 }));
  t.true(samePixels(pixels, view));
  t.deepEqual(keys, [5]);
});

test('a plain frame needs no key, although its bands are flagged as scrambled', async (t) => {
  const { pixels, keys } = await decode(encodeFrame(view, { plain: true }));
  t.true(samePixels(pixels, view));
  t.deepEqual(keys, []);
});

test('the key changes between bands, and its index wraps round', async (t) => {
  const bands = [SCRAMBLED, SCRAMBLED | NEW_KEY, STILL | NEW_KEY, SCRAMBLED].map((flags) => [flags, 70]);
  const { pixels, keys } = await decode(encodeFrame(view, { keyIndex: 254, bands }));
  t.true(samePixels(rows(pixels, 0, 280), rows(view, 0, 280)));
  t.deepEqual(keys, [254, 255, 0]);
});

test('the generator stands still over a band flagged so, even if that is flagged as scrambled', async (t) => {
  const bands = [SCRAMBLED, SCRAMBLED | STILL, 0, SCRAMBLED].map((flags) => [flags, 50]);
  t.true(samePixels(rows((await decode(encodeFrame(view, { bands }))).pixels, 0, 200), rows(view, 0, 200)));
});

test('a lost band repeats the rows after it, as far as there are any', async (t) => {
  // prettier-ignore
  const bands = [[SCRAMBLED, 100], [LOST, 10], [SCRAMBLED, 100], [LOST, 10], [SCRAMBLED, 4]];
  const { pixels } = await decode(encodeFrame(view, { bands }));
  t.true(samePixels(rows(pixels, 100, 110), rows(view, 110, 120)));
  t.true(samePixels(rows(pixels, 110, 210), rows(view, 110, 210)));
  t.true(samePixels(rows(pixels, 210, 214), rows(view, 220, 224)));
  t.true([...rows(pixels, 214, 220), ...rows(pixels, 224, HEIGHT)].every((value) => value === 0));
});

const edited = (offset, ...bytes) => {
  const frame = new Uint8Array(111424);
  frame.set(encodeFrame(view));
  frame.set(bytes, offset);
  return frame;
};

for (const [what, bytes, message] of [
  ['no bytes', new Uint8Array(), /only 0 bytes/],
  ['a missing last byte', encodeFrame(view).subarray(0, -1), /cut short/],
  ['no rows', edited(4, 0, 0), /claims 0 rows/],
  ['290 rows', edited(4, 0x22, 1), /claims 290 rows/],
  ['no bands', edited(16, 0, 0), /no band/],
  ['more rows in bands than stored', edited(16, SCRAMBLED, 73), /overrun/],
  ['more than 290 rows in bands', edited(22, LOST, 2), /overrun/],
  ['a lost, scrambled band', edited(22, LOST | SCRAMBLED), /both lost and scrambled/],
]) {
  test(`a frame with ${what} is refused`, (t) =>
    t.throws(() => parseFrame(bytes), { code: 'SENSOR_PROTOCOL', message }));
}

test('any header and length give a whole picture or a coded error', async (t) => {
  const good = encodeFrame(view);
  const edit = fc.tuple(fc.oneof(fc.integer({ min: 4, max: 6 }), fc.integer({ min: 16, max: 45 })), fc.nat(255));
  const length = fc.oneof({ weight: 6, arbitrary: fc.constant(good.length) }, fc.nat(good.length), fc.nat(70));
  const outcomes = { pictures: 0, errors: 0 };
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 8 }), length, async (edits, length) => {
    const bytes = good.slice(0, length);
    for (const [offset, value] of edits) bytes[offset] = value;
    try {
      return (await decode(bytes)).pixels.length === WIDTH * HEIGHT && ++outcomes.pictures > 0;
    } catch (error) {
      return error instanceof RidgekitError && error.code === 'SENSOR_PROTOCOL' && ++outcomes.errors > 0;
    }
  });
  await fc.assert(property, { seed: 4500, numRuns: 600 });
  t.true(outcomes.pictures > 50 && outcomes.errors > 50, JSON.stringify(outcomes));
});
