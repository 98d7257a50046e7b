// Compiles every C++ file with warnings as errors.
import { execFileSync } from 'node:child_process';
import { FLAGS, NATIVE } from './sources.js';

execFileSync('g++', [...FLAGS, '-Wall', '-Wextra', '-Werror', '-fsyntax-only', 'engine/all.cc'], {
  cwd: NATIVE,
  stdio: 'inherit',
});
