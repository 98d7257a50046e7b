import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { KEY } from '../support/toy-sdk.js';

const OPENER = new URL('opener.js', import.meta.url);

/** Starts `opener.js` in a process or a worker thread, which is killed at the end of the test at the latest. */
export function remote(t, storage, kind = 'process') {
  const other = kind === 'thread' ? new Worker(OPENER) : fork(OPENER, { serialization: 'advanced' });
  const exited = once(other, 'exit');
  const [waiting, acknowledged] = [[], []];
  other.on('message', ({ id, result, error, acknowledged: name }) => {
    if (name) acknowledged.push(name);
    else if (error) waiting[id].reject(Object.assign(new Error(error.message), error));
    else waiting[id].resolve(result);
  });
  void exited.then(() => waiting.forEach(({ reject }) => reject(new Error('ended'))));
  const ask = (command, ...args) =>
    new Promise((resolve, reject) => {
      const message = { id: waiting.push({ resolve, reject }) - 1, command, args };
      if (kind === 'thread') other.postMessage(message);
      else other.send(message);
    });
  const kill = async () => {
    await (kind === 'thread' ? other.terminate() : other.kill('SIGKILL'));
    await exited;
  };
  t.teardown(kill);
  const open = (options, key = KEY) => ask('open', { key, storage }, options);
  return { ask, open, kill, acknowledged, nextMessage: () => once(other, 'message') };
}
