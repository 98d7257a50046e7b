// The thread that decode-pool.ts starts.
import { parentPort } from 'node:worker_threads';
import { RidgekitError } from '../../contracts/errors.js';
import type { ErrorCode } from '../../contracts/errors.js';
import { runJob } from './decode-job.js';
import type { DecodeJob, DecodeResult } from './decode-job.js';

/** An error loses its class and its code on the way between threads, so it travels as plain values. */
export type DecodeReply =
  'ready' | { readonly result: DecodeResult } | { readonly code: ErrorCode; readonly message: string };

const reply = (message: DecodeReply) => parentPort!.postMessage(message);

parentPort!.on('message', (job: DecodeJob) => {
  runJob(job).then(
    (result) => reply({ result }),
    (error: unknown) =>
      reply(
        error instanceof RidgekitError
          ? { code: error.code, message: error.message }
          : { code: 'IO', message: `The decoder could not run: ${String(error)}` },
      ),
  );
});
reply('ready');
