// Gets the package as users do. It takes what is committed, and needs the npm registry or its cache.
import { readdir } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { syntheticPrint } from 'ridgekit/testing';
import { encodePng } from '../../dist/src/formats/index.js';
import { run, workFolder } from '../support/cli.js';
import { examplesOf, ROOT } from '../support/examples.js';

const TYPED_USE = `
  import { createSdk, type VerifyResult } from 'ridgekit';
  import type { Plugin } from 'ridgekit/plugin';
  export async function keyOf(matcher: Plugin<'matcher'>, bytes: Uint8Array): Promise<Uint8Array | false> {
    const result: VerifyResult = await (await createSdk({ matcher })).verify(bytes, bytes);
    return result.match && result.key;
  }`;

async function succeed(t, cwd, command, ...args) {
  const { code, stdout, stderr } = await run(command, args, { cwd, env: { npm_config_prefer_offline: 'true' } });
  if (code !== 0) t.fail(`${command} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

async function installAndUse(t, source, { scripts = true } = {}) {
  const png = (finger, impression) => encodePng(syntheticPrint(finger, { impression }));
  const { folder, path } = await workFolder(t, {
    'package.json': { private: true },
    'readme.mjs': examplesOf('README.md')[0].code,
    'typed.mts': TYPED_USE,
    'a.png': png('ann', 0),
    'b.png': png('ann', 1),
    'c.png': png('ben', 0),
  });
  await succeed(t, folder, 'npm', 'install', '--no-audit', `--ignore-scripts=${!scripts}`, source);
  t.is(await succeed(t, folder, 'node', 'readme.mjs'), 'true\nfalse\n');
  t.regex(await succeed(t, folder, 'npx', '--no', 'ridgekit', 'compare', 'a.png', 'b.png'), /^Match/);
  t.is((await run('npx', ['--no', 'ridgekit', 'compare', 'a.png', 'c.png'], { cwd: folder })).code, 1);
  const native = `require('ridgekit').createSdk({ key: '1'.repeat(64), matcher: 'native' }).then((sdk) => sdk.createGallery())`;
  t.is(
    (await run('node', ['--eval', native], { cwd: folder })).code,
    scripts ? 0 : 1,
    'the addon is built by a script',
  );
  return { folder, path };
}

test('a fresh clone runs the demo, and its tarball works in an empty project, also without scripts', async (t) => {
  const { folder: clone, path: inClone } = await workFolder(t);
  await succeed(t, clone, 'git', 'clone', '--quiet', ROOT, '.');
  t.regex(await succeed(t, clone, 'npm', 'start'), /accepted.*rejected.*Identified/s);
  t.is(await succeed(t, clone, 'git', 'status', '--porcelain'), '');

  const [{ filename, files }] = JSON.parse(await succeed(t, clone, 'npm', 'pack', '--json'));
  const unwanted = /^(test|samples|src|native\/(build|training))\/|\.(map|node|key)$|(?<!\.d)\.ts$/;
  t.deepEqual(
    files.filter(({ path }) => unwanted.test(path)),
    [],
  );

  const { folder } = await installAndUse(t, inClone(filename));
  const tsc = [inClone('node_modules/typescript/bin/tsc'), '--noEmit', '--strict', 'typed.mts', '--module'];
  const nodeTypes = ['--types', 'node', '--typeRoots', inClone('node_modules/@types')];
  await succeed(t, folder, 'node', ...tsc, 'nodenext', ...nodeTypes);
  await succeed(t, folder, 'node', ...tsc, 'preserve', '--moduleResolution', 'bundler', ...nodeTypes);

  await installAndUse(t, inClone(filename), { scripts: false });
});

test('a git URL works in an empty project', async (t) => {
  const commit = (await succeed(t, ROOT, 'git', 'rev-parse', 'HEAD')).trim();
  const { path } = await installAndUse(t, `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}#${commit}`);
  t.false((await readdir(path('node_modules'))).includes('typescript'));
});
