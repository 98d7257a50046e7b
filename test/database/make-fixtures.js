// Makes the files in test/fixtures/format-1 from synthetic fingers:  node test/database/make-fixtures.js
// They stand for what users have stored. Once a format has been released, add a folder and never remake this one.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createSdk, TRUSTED } from 'ridgekit';
import { syntheticPrint } from 'ridgekit/testing';
import { encodePng } from '../../dist/src/formats/index.js';

const folder = fileURLToPath(new URL('../fixtures/format-1', import.meta.url));
const key = '5a'.repeat(32);
const hex = (bytes) => Buffer.from(bytes).toString('hex');

const sdk = await createSdk({ key, storage: { use: 'files', path: folder } });
const touch = async (finger, impression) => (await sdk.extract(syntheticPrint(finger, { impression }))).sample;
const touches = (finger) => Promise.all([0, 1, 2, 3].map((impression) => touch(finger, impression)));
const [annsRight, annsLeft, zoes] = [await touches('ann right'), await touches('ann left'), await touches('zoë')];

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
const write = (name, contents) => writeFileSync(join(folder, name), contents);

// Removed and replaced records stay in the files, so that later releases must read those too.
const db = await sdk.createDatabase('staff', { info: 'Head office', limits: { userInfoBytes: 64 }, passwordCost: 10 });
const add = async (user) => (await db.addUser(TRUSTED, user)).id;
const ann = await add({ name: 'Ann', role: 'administrator', password: 'correct horse', privateStorage: 'vault' });
const gone = await add({ name: 'Gone' });
const zoe = await add({ name: 'Zoë', info: 'Night shift' });
await db.enroll(TRUSTED, gone, 1, zoes, { maxBytes: 300 });
await db.removeUser(TRUSTED, gone);
const enrolments = [
  ['ann-right', ann, 2, annsRight, { learning: true }],
  ['ann-left', ann, 7, annsLeft, { maxBytes: 1200 }],
  ['zoe', zoe, 1, zoes, { maxBytes: 300 }],
];
const fingers = [];
for (const [name, userId, finger, samples, options] of enrolments) {
  const { fingerKey } = await db.enroll(TRUSTED, userId, finger, samples, options);
  const { userKey } = await db.identify(samples[0], { learn: false });
  write(`${name}.sample`, samples[0]);
  fingers.push({ sample: `${name}.sample`, userId, finger, fingerKey: hex(fingerKey), userKey: hex(userKey) });
}
await db.setDefaultFinger(TRUSTED, ann, 7);
write('ann-right.template', await db.readTemplate(ann, 2));
write('ann-right.png', encodePng(syntheticPrint('ann right', { impression: 4 })));
write('expected.json', `${JSON.stringify({ key, fingers }, null, 2)}\n`);
write('.gitattributes', '*.fpu binary\n*.fpr binary\n*.sample binary\n*.template binary\n');
await sdk.close();
rmSync(join(folder, 'staff.fps'), { recursive: true });
