// Errors of the facade at each length of features: RIDGEKIT_TEST_DATA=… node test/bench/gold.js
// Each real finger with eight prints is registered from its first four good ones. Its remaining good prints try as the
// owner, and the last good print of each other finger of the set as a stranger.
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodePng, readImage } from 'ridgekit';
import * as gold from 'ridgekit/gold';

const root = join(process.env.RIDGEKIT_TEST_DATA ?? '.', 'prints');
const sets = Object.entries(JSON.parse(readFileSync(join(root, 'sets.json')))).filter(
  ([name]) => !/db4|ink/.test(name),
);
/** For each length of samples, the lengths of templates. */
const LENGTHS = new Map([
  [4096, [1200, 300, 200]],
  [200, [200]],
]);

const config = { key: randomBytes(32).toString('hex') };
await Promise.all([gold.FX_init(config), gold.MC_init(config)]);
const [{ ctx: fx }, { ctx: mc }] = [await gold.FX_createContext(), await gold.MC_createContext()];

async function samplesOf(set, dpi, length) {
  const fingers = {};
  for (const name of readdirSync(join(root, set)).sort()) {
    const { pre, ver } = (fingers[name.split('_')[0]] ??= { pre: [], ver: [] });
    const image = encodePng(await readImage(join(root, set, name), { dpi }));
    const [list, type] = pre.length < 4 ? [pre, gold.FT_PRE_REG_FTR] : [ver, gold.FT_VER_FTR];
    const { features } = await gold.FX_extractFeatures(fx, image, type, length);
    if (features) list.push(features);
  }
  return Object.values(fingers);
}

async function count(fingers, regLen, row) {
  for (const finger of fingers) {
    const { reg } = await gold.MC_generateRegFeatures(mc, gold.FT_ENABLE_XTF_REG, finger.pre, regLen);
    row[reg ? 'registered' : 'failed']++;
    const rates = async (samples) =>
      (await Promise.all(samples.map((ver) => gold.MC_verifyFeaturesEx(mc, reg, ver, 0)))).map(
        (each) => each.achievedFar,
      );
    if (!reg) continue;
    for (const far of await rates(finger.ver)) {
      row.owners++;
      row['rejected at 0.01 %'] += far > 0.01;
      row['at 0.0001 %'] += far > 0.0001;
    }
    for (const far of await rates(fingers.flatMap((other) => (other === finger ? [] : other.ver.slice(-1))))) {
      row.strangers++;
      row['accepted at 0.01 %'] += far <= 0.01;
      row['at 1 %'] += far <= 1;
    }
  }
}

const COLUMNS = [
  'registered',
  'failed',
  'owners',
  'rejected at 0.01 %',
  'at 0.0001 %',
  'strangers',
  'accepted at 0.01 %',
  'at 1 %',
];
const rows = {};
for (const [set, { dpi }] of sets) {
  for (const [featuresLen, regLens] of LENGTHS) {
    const fingers = await samplesOf(set, dpi, featuresLen);
    for (const regLen of regLens) {
      await count(
        fingers,
        regLen,
        (rows[`${regLen}/${featuresLen}`] ??= Object.fromEntries(COLUMNS.map((name) => [name, 0]))),
      );
    }
  }
}
console.table(rows);
await Promise.all([gold.FX_terminate(), gold.MC_terminate()]);
