// Compiles the C++ with warnings as errors, then runs it under the address and undefined-behaviour sanitizers.
// Needs g++ and a finished build.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { exercise } from './exercise.js';
import { pipedKernels } from './piped-kernels.js';
import { FLAGS, NATIVE } from '../../native/sources.js';

const DAMAGED_FEATURES = 1500;

const compile = (...args) =>
  promisify(execFile)('g++', [...FLAGS, '-Wall', '-Wextra', '-Wshadow=local', '-Werror', ...args], { cwd: NATIVE });

const folder = mkdtempSync(join(tmpdir(), 'ridgekit-check-'));
try {
  const program = join(folder, 'engine');
  const headers = [
    dirname(createRequire(import.meta.url).resolve('node-addon-api')),
    join(process.execPath, '../../include/node'),
  ];
  const sanitizers = [
    '-fsanitize=address,undefined,float-cast-overflow',
    '-fno-sanitize-recover=all',
    '-D_GLIBCXX_ASSERTIONS',
  ];
  await Promise.all([
    compile(
      '-O2',
      '-c',
      'binding/addon.cc',
      '-o',
      join(folder, 'addon.o'),
      ...headers.flatMap((path) => ['-isystem', path]),
    ),
    compile('-O1', '-g1', ...sanitizers, '../test/engine/piped-engine.cc', '-o', program),
  ]);
  const answers = await exercise(pipedKernels(program), DAMAGED_FEATURES);
  console.log(`No warnings, and ${answers.length} answers under the sanitizers.`);
} finally {
  rmSync(folder, { recursive: true });
}
