// Builds the package in a clone, installing first if that has not been done.
//   node src/build.js [--for-packing]
// With --for-packing the addon is left out, since every machine that installs the package builds its own.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Standard output is kept clean for `npm pack --json`. */
function run(args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function installIfNeeded() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(`node_modules/${name}/package.json`))) return;
  if (!process.env.npm_execpath) throw new Error('Dependencies are missing. Run "npm run build".');
  console.error('Installing dependencies…');
  // The second group of flags undoes what an outer "npm pack --dry-run" or "npm install -g" hands down.
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--no-dry-run', '--no-global'];
  run([process.env.npm_execpath, existsSync('package-lock.json') ? 'ci' : 'install', ...flags]);
}

/** tsc leaves the output of a deleted source behind, where it would be packed. */
function removeOrphans() {
  for (const path of readdirSync('dist', { recursive: true })) {
    const stem = /^(.*)\.js\.map$/.exec(path)?.[1];
    if (!stem || existsSync(`${stem}.ts`)) continue;
    for (const extension of ['.js', '.js.map', '.d.ts']) rmSync(`dist/${stem}${extension}`, { force: true });
  }
}

installIfNeeded();
run(['node_modules/typescript/bin/tsc']);
removeOrphans();
run(['src/browser/build.js']);
for (const script of ['native/build-wasm.js', ...(process.argv.includes('--for-packing') ? [] : ['native/build.js'])]) {
  if (existsSync(script)) run([script]);
}
