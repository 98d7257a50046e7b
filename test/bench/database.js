// Times the "files" storage with many users of one 1,200-byte template each:  node test/bench/database.js [USERS]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createSdk, TRUSTED } from 'ridgekit';
import { syntheticPrint } from 'ridgekit/testing';
import { spyOnDisk } from '../database/disk-spy.js';

const KEY = '5a'.repeat(32);
const TEMPLATE_BYTES = 1200;
const FEW_USERS = 100;
// The database does not care whether templates repeat. The engine's own benchmark searches distinct ones.
const DISTINCT_FINGERS = 50;
const ROUNDS = 300;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const sdkIn = (path) => createSdk({ key: KEY, storage: { use: 'files', path } });
const touch = async (sdk, finger, impression) => (await sdk.extract(syntheticPrint(finger, { impression }))).sample;

async function timed(work) {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  return { result, ms: performance.now() - start, cpuMs: (user + system) / 1000 };
}

const report = (what, { ms, cpuMs }) => console.log(`${what}: ${ms.toFixed(2)} ms (CPU ${cpuMs.toFixed(2)} ms)`);
const medians = (times) => ({ ms: median(times.map(({ ms }) => ms)), cpuMs: median(times.map(({ cpuMs }) => cpuMs)) });

async function fill(folder, count) {
  const sdk = await sdkIn(folder);
  const templates = [];
  for (let finger = 0; finger < DISTINCT_FINGERS; finger++) {
    const samples = await Promise.all([0, 1, 2, 3].map((impression) => touch(sdk, finger, impression)));
    templates.push(await sdk.createTemplate(samples, { maxBytes: TEMPLATE_BYTES }));
  }
  console.log(`${count} users, median template ${median(templates.map(({ length }) => length))} bytes`);
  for (const [name, length] of Object.entries({ few: FEW_USERS, many: count })) {
    const fingersOf = (index) => [{ finger: 2, template: templates[index % DISTINCT_FINGERS] }];
    const users = Array.from({ length }, (_, index) => ({ name: `User ${index}`, fingers: fingersOf(index) }));
    const db = await sdk.createDatabase(name);
    report(`Importing ${length}`, await timed(() => db.importUsers(TRUSTED, users)));
  }
  await sdk.close();
  const bytes = statSync(join(folder, 'many.fpu')).size + statSync(join(folder, 'many.fpr')).size;
  console.log(`Files: ${Math.round(bytes / 1e6)} MB`);
}

/** One change, less the time spent in its syncs. */
async function timedChange(change) {
  const syncs = [];
  const watch = async ({ name, call }) => (name.endsWith('sync') ? void syncs.push(await timed(call)) : call());
  const whole = await spyOnDisk(watch, () => timed(change));
  const sum = (field) => syncs.reduce((total, sync) => total + sync[field], 0);
  const inSyncs = { ms: sum('ms'), cpuMs: sum('cpuMs') };
  return { ms: whole.ms - inSyncs.ms, cpuMs: whole.cpuMs - inSyncs.cpuMs, inSyncs };
}

async function measure(folder) {
  const sdk = await sdkIn(folder);
  const opening = await timed(() => sdk.openDatabase('many'));
  report('Opening', opening);
  const databases = { few: await sdk.openDatabase('few'), many: opening.result };
  report('Loading the gallery', await timed(() => databases.many.prepare()));
  const sample = await touch(sdk, 0, 0);
  const search = await timed(() => databases.many.identify(sample));
  report(`The first identification (match: ${search.result.match})`, search);
  console.log(`Resident memory: ${Math.round(process.memoryUsage.rss() / 1e6)} MB`);

  // In turns, so that both sizes meet the same load on the machine.
  const fingers = [{ finger: 2, template: await databases.few.readTemplate(1, 2) }];
  const [verifying, changing] = [
    { few: [], many: [] },
    { few: [], many: [] },
  ];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, db] of Object.entries(databases)) {
      verifying[name].push(await timed(() => db.authenticate(1, { sample })));
      changing[name].push(await timedChange(() => db.addUser(TRUSTED, { name: `New ${round}`, fingers })));
    }
  }
  for (const name of Object.keys(databases)) {
    if (!verifying[name].every(({ result }) => result.match)) throw new Error('The finger did not match.');
    report(`Verifying one user among ${name}`, medians(verifying[name]));
    report(`Adding a user with a finger to ${name}, less the syncs`, medians(changing[name]));
    report('  the syncs', medians(changing[name].map(({ inSyncs }) => inSyncs)));
  }
  report('Compacting', await timed(() => databases.many.compact(TRUSTED)));
  await sdk.close();
}

if (process.argv[2] === '--measure') await measure(process.argv[3]);
else {
  const folder = mkdtempSync(join(tmpdir(), 'ridgekit-bench-'));
  try {
    console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}`);
    await fill(folder, Number(process.argv[2] ?? 100_000));
    // A process of its own opens the database, as a service would after a restart.
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--measure', folder], { stdio: 'inherit' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
