// Error rates on minutiae records that another vendor's extractor made.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { equalErrorRate, trialsOf } from '../../../dist/src/evaluation/error-rates.js';

const FOLDERS = ['fvc2002-db2', 'fvc2002-db4', 'fvc2004-db3'];

/** Compares each pair of records within a folder once. */
async function compareAll(sdk, folder) {
  const read = async (name) => ({ finger: name.split('_')[0], ...(await sdk.importSample(join(folder, name))) });
  const prints = await Promise.all(readdirSync(folder).sort().map(read));
  const [genuine, strangers] = [[], []];
  for (const [index, a] of prints.entries()) {
    const compare = async (b) =>
      (a.finger === b.finger ? genuine : strangers).push((await sdk.compare(a.sample, b.sample)).score);
    await Promise.all(prints.slice(index + 1).map(compare));
  }
  return trialsOf(genuine, strangers);
}

export async function secugenFigures(sdk, dataFolder) {
  const rows = {};
  for (const folder of FOLDERS) {
    const trials = await compareAll(sdk, join(dataFolder, 'formats/minutiae/secugen', folder));
    const acceptedAt = (level) => trials.strangers.filter((score) => score >= level).length;
    rows[folder] = {
      genuine: trials.genuine.length,
      strangers: trials.strangers.length,
      equalErrorRate: equalErrorRate(trials),
      rejectedAt40: trials.genuine.filter((score) => score < 40).length,
      ...Object.fromEntries([20, 30, 40].map((level) => [`acceptedAt${level}`, acceptedAt(level)])),
    };
  }
  const sum = (figure) => FOLDERS.reduce((total, folder) => total + rows[folder][figure], 0);
  const all = Object.fromEntries(Object.keys(rows[FOLDERS[0]]).map((figure) => [figure, sum(figure)]));
  return { ...rows, all: { ...all, equalErrorRate: all.equalErrorRate / FOLDERS.length } };
}
