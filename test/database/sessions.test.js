import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { TRUSTED } from 'ridgekit';
import { fileDatabase, stopClock, toyDatabase } from './support.js';

const [INVALID, EXPIRED] = [{ code: 'SESSION_INVALID' }, { code: 'SESSION_EXPIRED' }];
const notesIn = (folder) => readdirSync(join(folder, 'staff.fps')).filter((name) => !name.endsWith('.lock'));

test.serial("a session lasts 300 seconds or its opener's duration, and extending restarts the clock", async (t) => {
  const wait = stopClock(t);
  const { db, add, signIn, open } = await toyDatabase(t);
  await add('a');
  const [usual, brief] = [await signIn('a'), await signIn('a', await open({ readOnly: true, sessionSeconds: 2 }))];
  wait(2);
  await t.throwsAsync(db.checkSession(brief), EXPIRED);
  await t.throwsAsync(db.extendSession(brief), EXPIRED);
  wait(297);
  const extended = await db.extendSession(usual);
  wait(1);
  await t.throwsAsync(db.checkSession(usual), EXPIRED);
  t.is((await db.checkSession(extended)).expiresAt.getTime(), Date.now() + 299_000);
  wait(-3600);
  await t.throwsAsync(db.checkSession(extended), EXPIRED);
});

test.serial('a release by a reader ends every ID of the session, for everybody and for good', async (t) => {
  const wait = stopClock(t);
  const { db, add, signIn, open, folder } = await fileDatabase(t);
  await add('a');
  const [first, unrelated] = [await signIn('a'), await signIn('a')];
  db.sessionSeconds = 86_400;
  const extended = await db.extendSession(first);
  await (await open({ readOnly: true })).releaseSession(first);
  await t.throwsAsync(db.extendSession(first), INVALID);
  await db.releaseSession(unrelated);
  await db.close();
  wait(80_000);
  // A new opener sweeps out the notes whose time is up.
  const again = await open();
  await signIn('a', again);
  t.is(notesIn(folder).length, 1);
  await t.throwsAsync(again.checkSession(extended), INVALID);
});

test.serial('wrong passwords bring ever longer waits, across a reopen and for readers', async (t) => {
  const wait = stopClock(t);
  const { db, add, open, sample } = await fileDatabase(t);
  const [id, other] = [await add('a', { prints: [10] }), await add('b')];
  for (let guess = 0; guess < 5; guess++) t.deepEqual(await db.authenticate(id, { password: 'x' }), { match: false });
  await db.close();
  const reader = await open({ readOnly: true });
  const waits = [];
  for (let guess = 0; guess < 12; guess++) {
    const { match, retryAfter } = await reader.authenticate(id, { password: 'a' });
    t.false(match);
    waits.push(retryAfter);
    wait(retryAfter);
    await reader.authenticate(id, { password: 'x' });
  }
  t.deepEqual(waits, [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900]);
  t.true((await reader.authenticate(id, { sample: await sample(10) })).match);
  t.true((await reader.authenticate(other, { password: 'b' })).match);
  wait(900);
  t.true((await reader.authenticate(id, { password: 'a' })).match);
  t.deepEqual(await reader.authenticate(id, { password: 'x' }), { match: false });
});

test.serial('guessing in parallel gains nothing, while right passwords may overlap', async (t) => {
  stopClock(t);
  const { db, add, open } = await fileDatabase(t);
  const id = await add('a');
  const tries = (openers, password) => Promise.all(openers.map((each) => each.authenticate(id, { password })));
  t.true((await tries(Array(8).fill(db), 'a')).every(({ match }) => match));
  const readers = await Promise.all(Array.from({ length: 9 }, () => open({ readOnly: true })));
  t.is((await tries(readers, 'x')).filter(({ retryAfter }) => !retryAfter).length, 5);
  await db.setPassword(TRUSTED, id, 'café');
  t.true((await db.authenticate(id, { password: 'cafe\u0301' })).match);
});

test.serial('a session dies with its user and with a password change by anyone else', async (t) => {
  const { db, add, signIn } = await toyDatabase(t);
  await add('root', { role: 'administrator' });
  const [a, b] = [await add('a'), await add('b')];
  const [root, mine, stolen, doomed] = [await signIn('root'), await signIn('a'), await signIn('a'), await signIn('b')];
  await db.setPassword(mine, a, 'new');
  await t.throwsAsync(db.checkSession(stolen), INVALID);
  await db.checkSession(await db.extendSession(mine));
  await db.setPassword(root, a, null);
  await t.throwsAsync(db.checkSession(mine), INVALID);
  t.false((await db.authenticate(a, { password: 'new' })).match);
  await db.removeUser(root, b);
  await add('b');
  await t.throwsAsync(db.checkSession(doomed), INVALID);
});

test.serial('a session cannot be edited, and is worthless in another database or a copy', async (t) => {
  const { sdk, db, add, signIn, folder, fpu, fpr } = await fileDatabase(t);
  await add('a');
  const session = await signIn('a');
  for (let at = 0; at < session.length; at++) {
    const edited = session.slice(0, at) + (session[at] === 'A' ? 'B' : 'A') + session.slice(at + 1);
    await t.throwsAsync(db.checkSession(edited), INVALID);
  }
  const storage = { use: 'files', path: join(folder, 'backup') };
  await db.copyTo(TRUSTED, 'staff', { storage });
  copyFileSync(fpu, join(folder, 'twin.fpu'));
  copyFileSync(fpr, join(folder, 'twin.fpr'));
  for (const other of [await sdk.openDatabase('staff', { storage }), await sdk.openDatabase('twin')]) {
    await t.throwsAsync(other.checkSession(session), INVALID);
  }
});

test.serial('a damaged note keeps its session dead and its password shut', async (t) => {
  const { db, add, signIn, folder } = await fileDatabase(t);
  const id = await add('a');
  const session = await signIn('a');
  await db.releaseSession(session);
  await db.authenticate(id, { password: 'x' });
  for (const name of notesIn(folder)) writeFileSync(join(folder, 'staff.fps', name), '');
  await t.throwsAsync(db.checkSession(session), INVALID);
  await t.throwsAsync(signIn('a'), { code: 'DATABASE_DAMAGED' });
  await db.setPassword(TRUSTED, id, 'a');
  t.truthy(await signIn('a'));
});

test.serial('a session does not pass to whoever gets its user id after a restore', async (t) => {
  const wait = stopClock(t);
  const { db, add, signIn, open, fpu, fpr } = await fileDatabase(t);
  for (const path of [fpu, fpr]) copyFileSync(path, `${path}.bak`);
  const id = await add('visitor');
  const session = await signIn('visitor');
  await db.close();
  for (const path of [fpu, fpr]) copyFileSync(`${path}.bak`, path);
  wait(1);
  const restored = await open();
  t.is((await restored.addUser(TRUSTED, { name: 'boss', role: 'administrator' })).id, id);
  await t.throwsAsync(restored.checkSession(session), INVALID);
});
