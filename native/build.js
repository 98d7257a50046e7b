// Builds the addon unless it is up to date. Where it cannot be built, says so and succeeds: WebAssembly stands in.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isStamped, NATIVE, stampOf } from './sources.js';

function findNodeGyp() {
  try {
    return createRequire(import.meta.url).resolve('node-gyp/bin/node-gyp.js');
  } catch {
    return process.env.npm_config_node_gyp;
  }
}

/** Most installations of Node include its headers, which spares node-gyp a download. */
function localHeaders() {
  const prefix = join(process.execPath, '..', '..');
  const otherTarget = process.env.npm_config_nodedir || process.env.npm_config_target;
  return !otherTarget && existsSync(join(prefix, 'include', 'node', 'common.gypi')) ? [`--nodedir=${prefix}`] : [];
}

const stampPath = join(NATIVE, 'build', 'stamp');
const stamp = stampOf('binding.gyp');
// For a git dependency npm first installs in a temporary clone, only to pack it, and the addon is never packed.
const onlyPacking = Boolean(process.env._PACOTE_NO_PREPARE_);
if (!onlyPacking && !isStamped(stampPath, stamp)) {
  console.error('Building the native engine…');
  const nodeGyp = findNodeGyp();
  const options = { cwd: NATIVE, encoding: 'utf8', maxBuffer: Infinity };
  const build =
    nodeGyp &&
    spawnSync(process.execPath, [nodeGyp, 'rebuild', '--jobs', 'max', '--loglevel=error', ...localHeaders()], options);
  if (build?.status === 0) {
    writeFileSync(stampPath, stamp);
  } else {
    // An addon from older sources must not stay in use.
    rmSync(join(NATIVE, 'build'), { recursive: true, force: true });
    console.error(build ? build.stderr.trim().split('\n').slice(0, 12).join('\n') : 'node-gyp was not found.');
    console.error('The native engine could not be built, so Ridgekit will run on WebAssembly, which is slower.');
  }
}
