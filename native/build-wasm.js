// Builds dist/native/engine.wasm unless it is up to date, with a Clang that is itself WebAssembly and comes from npm.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { FLAGS, isStamped, NATIVE, sourcePaths, stampOf } from './sources.js';

const folder = join(NATIVE, '..', 'dist', 'native');
const stampPath = join(folder, 'engine.stamp');
const stamp = stampOf('build-wasm.js', 'sources.js');

/** The compiler's file system does not resolve "..". */
const withRootedIncludes = (path) =>
  readFileSync(join(NATIVE, path), 'utf8').replace(
    /^#include "(.+)"/gm,
    (_, name) => `#include <${posix.join(path, '..', name)}>`,
  );

function sourceTree() {
  const tree = {};
  for (const path of sourcePaths()) {
    const names = path.split('/');
    const parent = names.slice(0, -1).reduce((branch, name) => (branch[name] ??= {}), tree);
    parent[names.at(-1)] = withRootedIncludes(path);
  }
  return tree;
}

if (!isStamped(stampPath, stamp)) {
  console.error('Building the WebAssembly engine…');
  const { commands, runLLVM } = await import('@yowasp/clang');
  // Loads the compiler without its progress report.
  await runLLVM(null, {}, { fetchProgress() {} });
  const target = ['-O3', '-msimd128', '-fno-exceptions', '-mexec-model=reactor', '-Wl,--strip-all'];
  // The stack comes first, so that an overflow traps and spoils no data.
  const memory = ['-Wl,--stack-first', '-Wl,-z,stack-size=1048576', '-Wl,--max-memory=4294967296'];
  const args = [...FLAGS, ...target, ...memory, '-I.', 'binding/wasm.cc', '-o', 'engine.wasm'];
  const files = await commands['clang++'](args, sourceTree()).catch((error) => {
    // The error itself carries every source file.
    console.error(error.message);
    process.exit(1);
  });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'engine.wasm'), files['engine.wasm']);
  writeFileSync(stampPath, stamp);
}
