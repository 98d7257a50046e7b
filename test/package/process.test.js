import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import test from 'ava';
import { run } from '../support/cli.js';
import { ROOT } from '../support/examples.js';
import { KEY } from '../support/toy-sdk.js';

const node = (...args) => run(process.execPath, args, { cwd: ROOT });

/** CommonJS that uses every part, and closes while a flow waits and extractions run. */
const mainJob = (report) => `
  const { createSdk } = require('node:module').createRequire(${JSON.stringify(ROOT)})('ridgekit');
  (async () => {
    const sdk = await createSdk({ key: '${KEY}', sensor: { use: 'simulated', touches: Array(4).fill('ann') } });
    const { template } = await sdk.enrollFinger({ touches: 2 });
    const gallery = await sdk.createGallery();
    await gallery.add('ann', template);
    const { sample, image } = await sdk.captureSample();
    const { match } = await sdk.verify(template, sample);
    const [{ id }] = await sdk.identifyFinger(gallery);
    const pending = Promise.allSettled([sdk.capture(), sdk.extract(image), sdk.extract(image), gallery.identify(sample)]);
    await sdk.close();
    ${report}([match, id, (await pending)[0].reason.code].join());
  })();`;

test('the package loads with require(), and the process exits by itself after close', async (t) => {
  t.deepEqual(await node('--eval', mainJob('console.log')), { code: 0, stdout: 'true,ann,CLOSED\n', stderr: '' });
});

test('the SDK works in two worker threads at once, which exit by themselves', async (t) => {
  const inWorker = () => {
    const script = mainJob("require('node:worker_threads').parentPort.postMessage");
    const worker = new Worker(script, { eval: true });
    return Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  };
  for (const outcome of await Promise.all([inWorker(), inWorker()])) t.deepEqual(outcome, [['true,ann,CLOSED'], [0]]);
});

test('the demo accepts, rejects and identifies', async (t) => {
  const { code, stdout } = await node('dist/samples/demo.js');
  t.is(code, 0);
  t.regex(stdout, /Bob is asked to touch again.*Alice is accepted.*A stranger is rejected.*Identified as Carol/s);
});
