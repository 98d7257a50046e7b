#!/usr/bin/env node
import { EXIT } from './output.js';
import { runProgram } from './program.js';

// Scripts open doors on 0 and tell a stranger by 1, so no accident may end in either: not a crash, which Node
// reports as 1, and not a promise that never settles, which it reports as 0.
let exitCode: number = EXIT.error;
process.on('exit', () => (process.exitCode = exitCode));
process.on('uncaughtException', (error) => {
  console.error(error);
  exitCode = EXIT.error;
  process.exit();
});
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

const stop = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());

void runProgram(process.argv.slice(2), stop.signal).then((code) => (exitCode = code));
