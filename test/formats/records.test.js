import test from 'ava';
import fc from 'fast-check';
import { decodeImage, decodePrint, describeFingers, encodeMinutiae } from '../../dist/src/formats/index.js';
import { imageRecord, join, minutiaeRecord, u16, u32, wsq } from './support/builders.js';
import { fixture, HEIGHT, largestDifference, levels, patched, plane, WIDTH } from './support/pattern.js';

const VIEW = {
  width: 300,
  height: 400,
  dpi: 500,
  minutiae: [
    { x: 10, y: 20, angle: 90, type: 'ending', quality: 90 },
    { x: 299, y: 399, angle: 270, type: 'bifurcation' },
    { x: 30, y: 40, angle: 0, type: 'other' },
  ],
};
const [ISO, ANSI] = ['iso-19794-2:2005', 'ansi-378-2004'];
const viewOf = async (...input) => (await decodePrint(...input)).view;

for (const edition of [ISO, 'iso-19794-2:2011', ANSI, `${ANSI} long`, 'ansi-378-2009']) {
  const record = minutiaeRecord(edition, { positions: [7, 2] });

  test(`${edition}: fingers are listed and read`, async (t) => {
    const format = edition.split(' ')[0];
    t.deepEqual(
      describeFingers(record),
      [7, 2].map((position, index) => ({ index, kind: 'minutiae', format, position })),
    );
    t.deepEqual(await viewOf(record, { finger: 1 }), VIEW);
    await t.throwsAsync(decodePrint(record, { finger: 2 }), { code: 'INVALID_ARGUMENT', message: /0 to 1/ });
    await t.throwsAsync(decodeImage(record), { code: 'WRONG_KIND' });
  });

  test(`${edition}: padding and a length that is a little off do no harm`, async (t) => {
    const lastByte = { [ANSI]: 9, [`${ANSI} long`]: 13 }[edition] ?? 11;
    for (const off of [-4, -1, 2]) t.deepEqual(await viewOf(patched(record, lastByte, [record[lastByte] + off])), VIEW);
    t.deepEqual(await viewOf(join(record, new Uint8Array(1000))), VIEW);
    t.deepEqual(await viewOf(record.subarray(0, -8), { finger: 1 }), VIEW);
  });

  test(`${edition}: a record that lacks minutiae is refused, padded or not`, async (t) => {
    for (let length = 4; length < record.length - 8; length++) {
      await t.throwsAsync(decodePrint(record.subarray(0, length)), { code: 'FILE_DAMAGED' }, `${length} bytes`);
    }
    const padded = join(record.subarray(0, -20), new Uint8Array(100));
    await t.throwsAsync(decodePrint(padded), { code: 'FILE_DAMAGED', message: /lacks some of the 3 minutiae/ });
  });
}

test('minutiae of five bytes have no quality', async (t) => {
  const { minutiae } = await viewOf(minutiaeRecord('iso-19794-2:2011', { bytes: 5 }));
  t.deepEqual(minutiae, [{ x: 10, y: 20, angle: 90, type: 'ending' }, ...VIEW.minutiae.slice(1)]);
});

test('the resolution of minutiae is honoured for each axis', async (t) => {
  const read = async (layout, options) => {
    const { dpi, dpiY, dpiAssumed } = await viewOf(minutiaeRecord(ISO, layout), options);
    return [dpi, dpiY, dpiAssumed];
  };
  t.deepEqual(await read({ perCm: [276, 200] }), [700, 508, undefined]);
  t.deepEqual(await read({ perCm: [394, 79] }), [1000, 200, undefined]);
  t.deepEqual(await read({ perCm: [569, 569] }), [569, undefined, undefined]);
  t.deepEqual(await read({ perCm: [0, 0] }), [500, undefined, true]);
  t.deepEqual(await read({ perCm: [0, 0], size: [500, 550] }), [700, undefined, true]);
  t.deepEqual(await read({}, { dpi: 577, dpiY: 406 }), [577, 406, undefined]);
});

test('a record without a size takes that of its minutiae', async (t) => {
  t.deepEqual(await viewOf(minutiaeRecord(ISO, { size: [0, 0] })), VIEW);
});

test('records that cannot be trusted are refused', async (t) => {
  const record = minutiaeRecord(ANSI);
  await t.throwsAsync(decodePrint(patched(record, 34, [200])), { code: 'FILE_DAMAGED', message: /angles/ });
  await t.throwsAsync(decodePrint(patched(record, 24, [0])), { code: 'FILE_DAMAGED', message: /no finger/ });
  await t.throwsAsync(decodePrint(patched(record, 4, join('040'))), { code: 'NOT_SUPPORTED' });
  await t.throwsAsync(decodePrint(join('FIR\x00030\0', plane())), { code: 'NOT_SUPPORTED' });
});

test('exported records have the bytes that the standards lay down', (t) => {
  const view = { ...VIEW, dpiY: 700, minutiae: VIEW.minutiae.slice(0, 1) };
  const body = (angle) => [...u16(0, 300, 400, 197, 276), 1, 0, 2, 0, 90, 1, ...u16(0x400a, 20), angle, 90, 0, 0];
  t.deepEqual(join(encodeMinutiae(view, ISO, { position: 2 })), join('FMR\0 20\0', u32(36), body(64)));
  t.deepEqual(join(encodeMinutiae(view, ANSI, { position: 2 })), join('FMR\0 20\0', u16(38, 0x103, 0), body(45)));
});

test('exported minutiae read back, to the precision of the format', async (t) => {
  const minutia = fc.record({
    x: fc.integer({ min: 0, max: 299 }),
    y: fc.integer({ min: 0, max: 399 }),
    angle: fc.double({ min: 0, max: 359.999, noNaN: true }),
    type: fc.constantFrom('ending', 'bifurcation', 'other'),
    quality: fc.integer({ min: 1, max: 100 }),
  });
  const views = fc.array(minutia, { maxLength: 255, size: 'max' });
  const property = fc.asyncProperty(views, fc.constantFrom(ISO, ANSI), async (minutiae, format) => {
    const record = encodeMinutiae({ ...VIEW, minutiae }, format);
    const read = (await viewOf(record)).minutiae;
    const isSame = ({ angle, ...rest }, i) =>
      Math.abs(((angle - read[i].angle + 540) % 360) - 180) <= 1 &&
      Object.entries(rest).every(([key, value]) => read[i][key] === value);
    return describeFingers(record)[0].format === format && read.length === minutiae.length && minutiae.every(isSame);
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 60 }));
});

test('export keeps the best 255 minutiae, and moves the frame to hold them all', async (t) => {
  const many = Array.from({ length: 300 }, (_, i) => ({
    x: i - 50,
    y: 450,
    angle: -90,
    type: 'ending',
    quality: i < 45 ? 1 : 60,
  }));
  const { width, height, minutiae } = await viewOf(encodeMinutiae({ ...VIEW, minutiae: many }, ISO));
  t.deepEqual([width, height, minutiae.length], [305, 451, 255]);
  t.deepEqual(minutiae[0], { x: 0, y: 450, angle: 270, type: 'ending', quality: 60 });
});

test('export refuses what it cannot write', (t) => {
  const bad = [
    [VIEW, 'iso'],
    [VIEW, ISO, { position: 11 }],
    [{ ...VIEW, dpi: 0 }, ISO],
    [{ ...VIEW, width: NaN }, ISO],
  ];
  for (const call of bad) t.throws(() => encodeMinutiae(...call), { code: 'INVALID_ARGUMENT' });
});

for (const edition of ['ansi-381-2004', 'iso-19794-4:2005', 'iso-19794-4:2011']) {
  const read = (data, coding) => decodeImage(imageRecord(edition, [{ data }], coding));

  test(`${edition}: every view is found, though lengths are a little off`, async (t) => {
    for (const off of [0, -14, -2, 3]) {
      const record = imageRecord(
        edition,
        [1, 1, 6].map((position, i) => ({ position, data: plane(i), off })),
      );
      t.deepEqual(
        describeFingers(record),
        [1, 1, 6].map((position, index) => ({ index, kind: 'image', format: edition, position })),
      );
      const image = { width: WIDTH, height: HEIGHT, dpi: 600, dpiY: 400, pixels: plane(2) };
      t.deepEqual(await decodeImage(record, { finger: 2 }), image);
    }
  });

  test(`${edition}: each compression is decoded`, async (t) => {
    for (const [compression, name] of [
      [3, 'grey-restarts.jpg'],
      [4, 'grey.j2k'],
      [5, 'grey-16.png'],
    ]) {
      const { dpi, pixels } = await read(fixture(name), { compression, unit: 2, resolution: [276, 276] });
      t.is(dpi, 700);
      t.true(largestDifference(pixels, plane()) <= (compression === 3 ? 6 : 0), name);
    }
    t.like(await read(wsq(), { compression: 2, resolution: [0, 0] }), { width: 64, dpi: 600 });
  });

  test(`${edition}: other depths come out as 8 bits`, async (t) => {
    const nibbles = levels(16).map((grey) => grey / 17);
    const packed = Array.from({ length: 389 }, (_, i) => (nibbles[2 * i] << 4) | (nibbles[2 * i + 1] ?? 0));
    t.deepEqual((await read(packed, { depth: 4, compression: 1 })).pixels, levels(16));
    t.deepEqual((await read(nibbles, { depth: 4 })).pixels, levels(16));
    t.deepEqual(
      (
        await read(
          [...plane()].flatMap((grey) => [grey, grey]),
          { depth: 16 },
        )
      ).pixels,
      plane(),
    );
  });

  test(`${edition}: a record that lacks pixels, or has rows too many, is refused`, async (t) => {
    const record = imageRecord(
      edition,
      [1, 2].map((position) => ({ position, data: plane() })),
    );
    for (const cut of [1, 700, 800])
      await t.throwsAsync(decodeImage(record.subarray(0, -cut)), { code: 'FILE_DAMAGED' });
    await t.throwsAsync(read(join(plane(), plane())), { code: 'FILE_DAMAGED' });
    await t.throwsAsync(read(plane(), { compression: 2 }), { code: 'FILE_DAMAGED' });
  });
}
