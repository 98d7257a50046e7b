import test from 'ava';
import { loadAddon, widestInstructions } from '../../dist/native/addon.js';
import { loadWasm } from '../../dist/native/wasm.js';
import { testUnless } from '../support/outside.js';
import { exercise } from './exercise.js';

const BUILDS = ['portable', 'avx2', 'avx512'];
const DAMAGED_FEATURES = 100;

function runnableBuilds() {
  try {
    return BUILDS.slice(0, 1 + BUILDS.indexOf(widestInstructions()));
  } catch {
    return [];
  }
}

const fromWasm = loadWasm().then((kernels) => exercise(kernels, DAMAGED_FEATURES));
const runnable = runnableBuilds();

testUnless(runnable.length === 0 && 'the addon is not built')('the addon loads', (t) => t.is(runnable[0], 'portable'));

for (const build of runnable) {
  test(`the ${build} build gives the same bits as WebAssembly`, async (t) => {
    const [ours, theirs] = await Promise.all([exercise(loadAddon(build), DAMAGED_FEATURES), fromWasm]);
    t.is(ours.length, theirs.length);
    // Cloning makes a plain Uint8Array of a Buffer.
    ours.forEach((answer, index) => t.deepEqual(structuredClone(answer), theirs[index], `answer ${index}`));
  });
}

test('damaged features give a finite score or a coded error', async (t) => {
  const answers = await fromWasm;
  const scores = answers.filter((answer) => typeof answer === 'number');
  t.true(answers.includes('FEATURES_DAMAGED') && scores.length > 0);
  t.true(scores.every((score) => Number.isFinite(score) && score >= 0));
});
