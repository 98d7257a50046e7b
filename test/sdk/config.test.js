import test from 'ava';
import { createSdk, loadConfig } from 'ridgekit';
import { workFolder } from '../support/cli.js';
import { toyPrint } from '../support/toy-engine.js';
import { TOY_CONFIG, TOY_MODULES } from '../support/toy-project.js';
import { KEY, OTHER_KEY, toySdk } from '../support/toy-sdk.js';

delete process.env.RIDGEKIT_KEY;
delete process.env.RIDGEKIT_CONFIG;

const [FT_1_KEY, FT_2_KEY] = [KEY.slice(0, 32), KEY.slice(32)];

/** Whether an SDK with this config opens what was sealed under KEY. */
async function hasTheKey(t, config) {
  const [{ sample }, { sdk }] = [await toySdk(t), await toySdk(t, { key: undefined, ...config })];
  return sdk.createTemplate(await sample(1)).then(
    () => true,
    ({ code }) => (code === 'WRONG_KEY' ? false : code),
  );
}

test('the key may be hex in either case, or the Gold pair', async (t) => {
  for (const key of [
    ` ${KEY.toUpperCase()}\r\n`,
    `"${KEY}"`,
    { FT_1_KEY, FT_2_KEY },
    `FT_2_KEY=${FT_2_KEY} FT_1_KEY=${FT_1_KEY}`,
    `cmdline=/qn FT_1_KEY="${FT_1_KEY}" FT_2_KEY="${FT_2_KEY}" /I\r\n;cmdline=FT_1_KEY=${'1'.repeat(32)} FT_2_KEY=${'2'.repeat(32)}`,
  ]) {
    t.is(await hasTheKey(t, { key }), true);
  }
});

test('a bad key is refused without being shown, and a missing one is never made up', async (t) => {
  const vendor = { FT_1_KEY: `54DF8C46${KEY.slice(8, 32)}`, FT_2_KEY: `d6c49aef${KEY.slice(40)}` };
  for (const key of [
    '',
    KEY.slice(1),
    `${KEY}0`,
    `g${KEY.slice(1)}`,
    null,
    7,
    { FT_1_KEY },
    vendor,
    vendor.FT_1_KEY + vendor.FT_2_KEY,
  ]) {
    const { message } = await t.throwsAsync(createSdk({ key }), { code: 'KEY_INVALID' });
    t.false(message.includes('89abcdef'));
  }
  await t.throwsAsync(createSdk({}), { code: 'KEY_MISSING', message: /ridgekit init/ });
  await t.throwsAsync(createSdk({ keyFile: 'no such file' }), { code: 'KEY_MISSING', message: /no such file/ });
});

test('config and key files are read however they were saved, with paths from their folder', async (t) => {
  const savings = [
    (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    (text) => Buffer.from(text, 'latin1'),
  ];
  for (const save of savings) {
    const config = JSON.stringify({ ...TOY_CONFIG, keyFile: 'clé.txt' }, null, 2);
    const { path } = await workFolder(t, {
      ...TOY_MODULES,
      'c.json': save(config),
      'clé.txt': save(`${FT_1_KEY}\n${FT_2_KEY} \n`),
    });
    t.is(await hasTheKey(t, await loadConfig(path('c.json'))), true);
  }
});

test.serial("RIDGEKIT_KEY overrides a file's key, but not one given in code", async (t) => {
  const { path } = await workFolder(t, { ...TOY_MODULES, 'c.json': { ...TOY_CONFIG, key: OTHER_KEY } });
  Object.assign(process.env, { RIDGEKIT_KEY: KEY, RIDGEKIT_CONFIG: path('c.json') });
  t.teardown(() => delete process.env.RIDGEKIT_KEY && delete process.env.RIDGEKIT_CONFIG);
  const { sample } = await (await createSdk()).extract(toyPrint(1));
  t.is((await (await toySdk(t, { key: KEY })).sdk.compare(sample, sample)).score, 100);
  t.is(await hasTheKey(t, {}), true);
  t.is(await hasTheKey(t, { key: OTHER_KEY }), false);
});

test('broken JSON is reported without its text', async (t) => {
  const { path } = await workFolder(t, { 'a.json': `{\n"key": "${KEY}",\n}`, 'b.json': `{"key": x${KEY}}` });
  await t.throwsAsync(loadConfig(path('a.json')), { code: 'INVALID_CONFIG', message: /a\.json.*line 3/ });
  const error = await t.throwsAsync(loadConfig(path('b.json')), { code: 'INVALID_CONFIG' });
  t.false(error.message.includes('0123') || 'cause' in error);
  await t.throwsAsync(loadConfig(path('c.json')), { code: 'FILE_NOT_FOUND' });
});

test('a mistake names the field and the choices', async (t) => {
  const cases = [
    [{ sensors: 'folder' }, 'INVALID_CONFIG', /"sensors".*key.*sensor, extractor, matcher, storage/],
    [{ sensor: 'simulator' }, 'PLUGIN_NOT_FOUND', /"sensor".*"simulator".*folder.*simulated.*uareu/],
    [{ sensor: 'constructor' }, 'PLUGIN_NOT_FOUND', /"sensor"/],
    [{ sensor: 'fs' }, 'PLUGIN_NOT_FOUND', /"sensor"/],
    [{ sensor: null }, 'INVALID_CONFIG', /"sensor".*null.*folder/],
    [{ sensor: { use: 'folder', pth: 'prints' } }, 'INVALID_CONFIG', /"sensor\.pth".*options are: path/],
    [{ sensor: { use: 'folder', path: 7 } }, 'INVALID_CONFIG', /"sensor\.path".*string/],
    [{ sensor: { name: 'folder' } }, 'INVALID_CONFIG', /"sensor\.name".*"use"/],
    [{ keyFile: 'key.txt' }, 'INVALID_CONFIG', /"keyFile".*"key"/],
  ];
  for (const [config, code, message] of cases)
    await t.throwsAsync(createSdk({ key: KEY, ...config }), { code, message });
  await t.throwsAsync(createSdk('ridgekit.config.json'), { code: 'INVALID_CONFIG' });
});
