import { readdir, stat } from 'node:fs/promises';
import test from 'ava';
import { workFolder } from '../support/cli.js';
import { TOY_CONFIG, toyProject } from '../support/toy-project.js';
import { KEY } from '../support/toy-sdk.js';

const setupIni = (first, second) =>
  Buffer.from(`\ufeff[Startup]\r\n;cmdline=/qn FT_1_KEY=${first} FT_2_KEY=${second} /I\r\n`, 'utf16le');

test('init makes a private key file, never shows the key and never replaces it', async (t) => {
  const { ridgekit, json, read, path } = await workFolder(t);
  const { code, stdout } = await ridgekit('init --sensor simulated');
  const key = await read('ridgekit.key', 'utf8');
  t.is(code, 0);
  t.regex(key, /^[0-9a-f]{64}\n$/);
  t.false(stdout.includes(key.trim()));
  t.deepEqual(JSON.parse(await read('ridgekit.config.json')), { keyFile: 'ridgekit.key', sensor: 'simulated' });
  if (process.platform !== 'win32') t.is((await stat(path('ridgekit.key'))).mode & 0o777, 0o600);
  t.like(await json('init'), { exitCode: 2, error: { code: 'FILE_EXISTS' } });
  t.is(await read('ridgekit.key', 'utf8'), key);
});

test('init keeps an existing config, and makes enrolment possible', async (t) => {
  const { json, read } = await toyProject(t, {}, {});
  t.is((await json('enroll ann1.png --template ann')).error.code, 'KEY_MISSING');
  await json('init');
  t.like(JSON.parse(await read('ridgekit.config.json')), TOY_CONFIG);
  t.is((await json('enroll ann1.png --template ann')).exitCode, 0);
});

test('init takes the Gold pair from a Setup.ini as Windows saved it', async (t) => {
  const { json, read } = await workFolder(t, { 'Setup.ini': setupIni(KEY.slice(0, 32).toUpperCase(), KEY.slice(32)) });
  await json('init --from Setup.ini');
  t.is(await read('ridgekit.key', 'utf8'), `${KEY}\n`);
});

test("init refuses the vendor's default pair, and writes nothing", async (t) => {
  const ini = setupIni('54df8c46'.padEnd(32, '0'), 'd6c49aef'.padEnd(32, '0'));
  const { json, folder } = await workFolder(t, { 'Setup.ini': ini });
  t.regex((await json('init --from Setup.ini')).error.message, /default pair.*protects nothing/);
  t.regex((await json('init --print')).key, /^[0-9a-f]{64}$/);
  t.deepEqual(await readdir(folder), ['Setup.ini']);
});
