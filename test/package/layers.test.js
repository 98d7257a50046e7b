import { join } from 'node:path';
import test from 'ava';
import { Linter } from 'eslint';
import { layers } from '../../eslint.layers.js';
import { ROOT } from '../support/examples.js';

const config = { plugins: { ridgekit: { rules: { layers } } }, rules: { 'ridgekit/layers': 'error' } };
const faults = (file, code) =>
  new Linter({ cwd: ROOT }).verify(code, config, join(ROOT, file)).map(({ ruleId }) => ruleId);

test('the linter holds each folder to the imports that the architecture allows', (t) => {
  const cases = [
    ['src/contracts/a.js', "import './b.js'", "import '../sdk.js'"],
    ['src/protocols/x/a.js', "import 'libsodium-wrappers'", "import 'node:events'"],
    ['src/sdk.js', "import '../db/a.js'", "import('../plugins/sensor-folder/index.js')"],
    ['src/container/built-in-plugins.js', "import('../../plugins/a/b.js')", "import '../../plugins/a/b.js'"],
    ['plugins/sensor-a/x/a.js', "import '../b.js'", "export * from '../../sensor-b/index.js'"],
    ['plugins/sensor-a/a.js', "import '../../crypto/a.js'", "import 'ridgekit'"],
    ['db/a.js', "import '../crypto/a.js'", "import 'fs/promises'"],
    ['facade/a.js', "import '../src/index.js'", "export { a } from '../src/sdk.js'"],
    ['samples/a.js', "import 'ridgekit/testing'", "import '../src/index.js'"],
  ];
  for (const [file, allowed, forbidden] of cases) {
    t.deepEqual([faults(file, allowed), faults(file, forbidden)], [[], ['ridgekit/layers']], file);
  }
});
