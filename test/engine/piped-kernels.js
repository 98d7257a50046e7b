import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** The kernels of a program built from piped-engine.cc. Closing them fails unless it ends well. */
export function pipedKernels(program) {
  const child = spawn(program, { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(child, 'close').then(([code, signal]) => {
    if (code !== 0) throw new Error(`The engine ended with ${signal ?? code}.`);
  });
  const waiting = [];
  let received = Buffer.alloc(0);
  child.stdout.on('data', (chunk) => {
    received = Buffer.concat([received, chunk]);
    while (received.length >= 4 && received.length >= 4 + received.readUInt32LE()) {
      const end = 4 + received.readUInt32LE();
      waiting.shift()(received.subarray(4, end));
      received = received.subarray(end);
    }
  });
  return {
    lanes: 1,
    answer(request) {
      child.stdin.write(Buffer.concat([new Uint8Array(Uint32Array.of(request.length).buffer), request]));
      return Promise.race([new Promise((resolve) => waiting.push(resolve)), ended]);
    },
    close: () => (child.stdin.end(), ended),
  };
}
