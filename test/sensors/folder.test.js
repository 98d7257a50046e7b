import { appendFileSync, mkdirSync, readdirSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { encodePng } from '../../dist/src/formats/index.js';
import { toySdk } from '../support/toy-sdk.js';
import { folderFixture, smallPrint } from './fixtures.js';

async function setUp(t, options, before) {
  const fixture = await folderFixture(options, before);
  const session = await fixture.sensor.open();
  t.teardown(() => [fixture.sensor.close(), fixture.close()]);
  return {
    ...fixture,
    session,
    expect: async (seed) => t.deepEqual((await session.capture()).pixels, smallPrint(seed).pixels),
    expectNothing: () => t.throwsAsync(session.capture({ signal: AbortSignal.timeout(250) }), { code: 'TIMEOUT' }),
  };
}

test('files come in name order, numbers by value, each once, and then those dropped in later', async (t) => {
  const { drop, expect, expectNothing } = await setUp(t);
  for (const seed of [10, 2, 1]) drop(`print ${seed}.png`, seed);
  for (const seed of [1, 2, 10]) await expect(seed);
  await expectNothing();
  drop('a Zoë', 3);
  await expect(3);
});

test('a file that is written anew is a new touch', async (t) => {
  const { drop, expect } = await setUp(t);
  for (const seed of [1, 2]) {
    drop('latest.png', seed);
    await expect(seed);
  }
});

test('a used file that drops out of sight and returns does not count again', async (t) => {
  const { path, drop, expect, expectNothing } = await setUp(t);
  drop('a.png', 1);
  await expect(1);
  renameSync(join(path, 'a.png'), join(path, '.away'));
  drop('b.png', 2);
  await expect(2);
  renameSync(join(path, '.away'), join(path, 'a.png'));
  await expectNothing();
});

test('a half-written file holds nothing up, and counts when it is whole', async (t) => {
  const { path, drop, expect, expectNothing } = await setUp(t);
  const bytes = encodePng(smallPrint(1));
  writeFileSync(join(path, 'a.png'), bytes.subarray(0, 500));
  drop('b.png', 2);
  await expect(2);
  await expectNothing();
  appendFileSync(join(path, 'a.png'), bytes.subarray(500));
  await expect(1);
});

test('a file is not read before it has settled', async (t) => {
  const { drop, expectNothing } = await setUp(t, { settle: 1e6 });
  drop('a.png', 1);
  await expectNothing();
});

test('hidden and temporary names wait for their renaming', async (t) => {
  const { path, drop, expect, expectNothing } = await setUp(t);
  for (const name of ['.a.png', 'a.png.TMP', 'a.png.part', 'a.png.crdownload', 'a.png~']) drop(name, 1);
  await expectNothing();
  renameSync(join(path, 'a.png.part'), join(path, 'a.png'));
  await expect(1);
});

test('foreign, empty and huge files are passed over and named in the health report', async (t) => {
  const { path, drop, expect, sensor } = await setUp(t, { remove: true });
  mkdirSync(join(path, 'a folder.png'));
  writeFileSync(join(path, 'b.png'), 'A shopping list, of all things!');
  writeFileSync(join(path, 'c.png'), '');
  writeFileSync(join(path, 'd.png'), '');
  truncateSync(join(path, 'd.png'), 65 * 2 ** 20);
  drop('e.png', 1);
  await expect(1);
  const warnings = (await sensor.health()).filter(({ status }) => status === 'warning');
  t.deepEqual(
    warnings.map(({ message }) => message.split('"')[1]),
    ['b.png', 'c.png', 'd.png'],
  );
  t.deepEqual(readdirSync(path).sort(), ['a folder.png', 'b.png', 'c.png', 'd.png'], 'only what was used is removed');
});

test('skipExisting leaves out the files that were there at the start', async (t) => {
  const { drop, expect } = await setUp(t, { skipExisting: true }, (drop) => drop('a.png', 1));
  drop('b.png', 2);
  await expect(2);
});

test('a capture that is cancelled while it reads loses no file', async (t) => {
  const { drop, session, expect } = await setUp(t, { settle: 0 });
  drop('a.png', 1);
  const controller = new AbortController();
  const capture = session.capture({ signal: controller.signal });
  controller.abort();
  await t.throwsAsync(capture, { code: 'CANCELLED' });
  await sleep(0);
  await expect(1);
});

test('the config sets the folder and the resolution, and a missing folder is named', async (t) => {
  const { path, drop } = await setUp(t);
  drop('a.png', 1);
  const { sdk } = await toySdk(t, { sensor: { use: 'folder', path, dpi: 700, settle: 0 } });
  t.like(await sdk.capture(), { width: 48, dpi: 700 });
  const lost = (await toySdk(t, { sensor: { use: 'folder', path: join(path, 'lost') } })).sdk;
  t.deepEqual(await lost.devices(), []);
  await t.throwsAsync(lost.capture(), { code: 'SENSOR_NOT_FOUND', message: /lost/ });
  t.true((await lost.health()).some(({ kind, status }) => kind === 'sensor' && status === 'error'));
  await t.throwsAsync(toySdk(t, { sensor: { use: 'folder', path, dpi: 72 } }), { message: /dpi/ });
});
