// Another process or thread that has a database open and does what it is told. `remote.js` is the other end.
import { parentPort } from 'node:worker_threads';
import { createSdk, TRUSTED } from 'ridgekit';
import { toyExtractor, toyMatcher, toyPrint } from '../support/toy-engine.js';
import { spyOnDisk } from './disk-spy.js';

const send = (message) => (parentPort ? parentPort.postMessage(message) : process.send(message));
let sdk, db;

const commands = {
  async open(config, options) {
    sdk = await createSdk({ ...config, extractor: toyExtractor, matcher: toyMatcher });
    db = await sdk.openDatabase('staff', { passwordCost: 10, ...options });
  },
  call: (method, ...args) => db[method](...args),
  trusted: (method, ...args) => db[method](TRUSTED, ...args),
  identify: async (print) => (await db.identify((await sdk.extract(toyPrint(print))).sample)).user?.name,
  close: () => sdk.close(),

  /** Enrols and compacts until it is killed, and reports each enrolment once it is acknowledged. */
  async churn(prefix) {
    const template = await sdk.createTemplate((await sdk.extract(toyPrint(10))).sample);
    for (let count = 1; ; count++) {
      const { name } = await db.addUser(TRUSTED, { name: `${prefix} ${count}`, fingers: [{ finger: 1, template }] });
      send({ acknowledged: name });
      if (count % 3 === 0) await db.compact(TRUSTED);
    }
  },

  /** Re-keys, and is killed just before its nth rename. */
  async dieRekeying(key, nth) {
    await db.close();
    const die = ({ name, call }) => (name === 'rename' && --nth === 0 ? process.kill(process.pid, 'SIGKILL') : call());
    await spyOnDisk(die, () => sdk.rekeyDatabase('staff', key));
  },
};

(parentPort ?? process).on('message', ({ id, command, args }) =>
  commands[command](...args).then(
    (result) => send({ id, result }),
    ({ code, message }) => send({ id, error: { code, message } }),
  ),
);
