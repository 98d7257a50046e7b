// The five ways in which programs found in the wild call the FX_ and MC_ functions, on prints from a U.are.U 4000.
import { readdirSync, readFileSync } from 'node:fs';
import ava from 'ava';
import * as gold from 'ridgekit/gold';
import { dataPath, missingData, testUnless } from '../support/outside.js';
import { KEY } from '../support/toy-sdk.js';
import { ok, terminateAll } from './support.js';

const test = testUnless(missingData, ava.serial);
const config = { key: KEY };
const FINGERS = 10;

/** Eight image files for each of the first fingers. */
function loadPrints(length = FINGERS + 1) {
  const names = readdirSync(dataPath('prints/uareu4000')).sort();
  const read = (name) => readFileSync(dataPath('prints/uareu4000', name));
  return Array.from({ length }, (_, finger) => names.slice(8 * finger, 8 * finger + 8).map(read));
}

/** C programs store and pass the whole buffer, whatever part of it was used. */
const padTo = (length, bytes) => Buffer.concat([bytes, Buffer.alloc(length - bytes.length, 0xcd)]);

async function startUp(t) {
  t.teardown(terminateAll);
  await ok(gold.FX_init(config));
  await ok(gold.MC_init(config));
  const [{ ctx: fx }, { ctx: mc }] = [await ok(gold.FX_createContext()), await ok(gold.MC_createContext())];
  const { numPreRegFeatures } = (await ok(gold.MC_getSettings())).settings;

  async function extract(image, type) {
    const { recommendedLen } = await ok(gold.FX_getFeaturesLen(type));
    const { rc, features, created } = await gold.FX_extractFeatures(fx, image, type, recommendedLen);
    return rc >= 0 && created === gold.FT_TRUE ? padTo(recommendedLen, features) : undefined;
  }

  /** Upon failure it drops all samples and begins again. */
  async function enrol(images, { options = 0, reshape = (sample) => sample } = {}) {
    const { recommendedLen } = await ok(gold.MC_getFeaturesLen(gold.FT_REG_FTR, options));
    const samples = [];
    for (const image of images) {
      const sample = await extract(image, gold.FT_PRE_REG_FTR);
      if (sample) samples.push(reshape(sample));
      if (samples.length < numPreRegFeatures) continue;
      const { reg, created } = await ok(gold.MC_generateRegFeatures(mc, options, samples.splice(0), recommendedLen));
      if (created === gold.FT_TRUE) return padTo(recommendedLen, reg);
    }
    throw new Error('The images made no template.');
  }

  async function stop() {
    for (const call of [gold.MC_closeContext(mc), gold.FX_closeContext(fx)]) await ok(call);
    await ok(gold.MC_terminate());
    await ok(gold.FX_terminate());
  }
  return { mc, enrol, stop, probe: (image) => extract(image, gold.FT_VER_FTR) };
}

let enrolled;
/** The templates of ten fingers, and a fresh sample of each and of a stranger. */
function population(t) {
  return (enrolled ??= startUp(t).then(async ({ enrol, probe, stop }) => {
    const prints = loadPrints();
    const templates = await Promise.all(prints.slice(0, FINGERS).map((images) => enrol(images.slice(0, 6))));
    const probes = await Promise.all(prints.map((images) => probe(images[7])));
    await stop();
    return { templates, probes };
  }));
}

test("the vendor's sample: enrols after a failed try, stores the buffer, and reads every output", async (t) => {
  const [ann, bob] = loadPrints();
  const { mc, enrol, probe, stop } = await startUp(t);
  const reg = await enrol([ann[0], bob[0], ann[1], bob[1], ...ann.slice(2, 7)]);
  const own = await ok(gold.MC_verifyFeaturesEx(mc, reg, await probe(ann[7]), 0));
  t.like(own, { matched: gold.FT_TRUE, regChanged: gold.FT_FALSE, score: gold.FT_HIGH_VER_SCORE });
  const other = await ok(gold.MC_verifyFeaturesEx(mc, reg, await probe(bob[7]), 0));
  t.like(other, { matched: gold.FT_FALSE, score: gold.FT_BAD_SCORE });
  t.true(own.achievedFar < gold.DFLT_FA_RATE && other.achievedFar > gold.DFLT_FA_RATE);
  await stop();
});

test('a dialog: MC_ without FX_init tries ten fingers, some empty, and reads only the flag', async (t) => {
  const { templates, probes } = await population(t);
  t.teardown(terminateAll);
  await gold.MC_init(config);
  const { ctx } = await gold.MC_createContext();
  const slots = templates.with(0, null).with(1, new Uint8Array());
  const flags = [];
  for (const reg of slots) flags.push((await gold.MC_verifyFeaturesEx(ctx, reg, probes[6], 0)).matched);
  t.deepEqual(flags, [0, 0, 0, 0, 0, 0, 1, 0, 0, 0]);
});

test('a time clock: overstates the lengths of samples, and identifies by a loop (O4)', async (t) => {
  const { templates, probes } = await population(t);
  const { mc, enrol } = await startUp(t);
  const staff = [
    ...templates,
    await enrol(loadPrints()[FINGERS].slice(0, 6), { reshape: (sample) => padTo(9000, sample) }),
  ];
  async function identify(sample) {
    for (const [id, reg] of staff.entries())
      if ((await gold.MC_verifyFeaturesEx(mc, reg, sample, 0)).matched) return id;
    return -1;
  }
  t.deepEqual(await Promise.all(probes.map(identify)), [...staff.keys()]);
});

test('an add-on: takes a code from 0 up with the flag false for a non-match', async (t) => {
  const { templates, probes } = await population(t);
  const { mc } = await startUp(t);
  for (const reg of templates)
    t.like(await gold.MC_verifyFeaturesEx(mc, reg, probes[FINGERS], 0), { rc: 0, matched: 0 });
});

test('a service: starts and stops around every operation, and demands code 0', async (t) => {
  const [ann] = loadPrints();
  async function operation(work) {
    const session = await startUp(t);
    return work(session).finally(session.stop);
  }
  const reg = await operation(({ enrol }) => enrol(ann.slice(0, 6)));
  for (const image of ann.slice(6)) {
    const sample = await operation(({ probe }) => probe(image));
    t.is((await operation(({ mc }) => ok(gold.MC_verifyFeaturesEx(mc, reg, sample, 0)))).matched, 1);
  }
});

test('templates of both kinds learn from real prints, within their length and with the same key (O8)', async (t) => {
  const { mc, enrol, probe } = await startUp(t);
  // The prints of the first fingers are so alike that the later ones have nothing to teach.
  const prints = loadPrints(16);
  for (const [kind, most] of [
    [gold.FT_ENABLE_BASIC_REG, 300],
    [gold.FT_ENABLE_XTF_REG, 1200],
  ]) {
    let changes = 0;
    for (const images of prints) {
      let [reg, key] = [await enrol(images.slice(0, 5), { options: kind | gold.FT_ALLOW_LEARNING })];
      for (const image of images.slice(5)) {
        const result = await ok(gold.MC_verifyFeatures(mc, reg, await probe(image), gold.FT_TRUE));
        t.like(result, { matched: 1, key: (key ??= result.key) });
        t.true(result.reg.length <= most);
        reg = result.reg;
        changes += result.regChanged;
      }
    }
    t.true(changes > 0);
  }
});
