import test from 'ava';
import { TRUSTED } from 'ridgekit';
import { OTHER_KEY } from '../support/toy-sdk.js';
import { names, text, toyDatabase } from './support.js';

const code = (expected) => ({ code: expected });

test('the first user needs no session, and must be an administrator who can sign in', async (t) => {
  const { db } = await toyDatabase(t);
  await t.throwsAsync(db.addUser(undefined, { name: 'a', password: 'x' }), code('ADMINISTRATOR_NEEDED'));
  await t.throwsAsync(db.addUser(undefined, { name: 'a', role: 'administrator' }), code('ADMINISTRATOR_NEEDED'));
  const founders = ['a', 'b'].map((name) => db.addUser(undefined, { name, role: 'administrator', password: 'x' }));
  const outcomes = await Promise.all(
    founders.map((call) =>
      call.then(
        ({ id }) => id,
        ({ code }) => code,
      ),
    ),
  );
  t.deepEqual(outcomes.sort(), [1, 'SESSION_INVALID']);
});

test('the last administrator can be neither removed nor demoted', async (t) => {
  const { db, add } = await toyDatabase(t);
  const [a, b] = [await add('a', { role: 'administrator' }), await add('b', { role: 'administrator' })];
  const [first, second] = [db.removeUser(TRUSTED, a), db.setRole(TRUSTED, b, 'regular')];
  await t.throwsAsync(second, code('ADMINISTRATOR_NEEDED'));
  await first;
  await t.throwsAsync(db.removeUser(TRUSTED, b), code('ADMINISTRATOR_NEEDED'));
});

test('users are listed alphabetically, in pages that survive changes', async (t) => {
  const { db } = await toyDatabase(t);
  const all = ['Zoë', 'émile', 'adam', 'Bob', 'Fay', 'Dan'].map((name) => ({ name }));
  await db.importUsers(TRUSTED, all);
  t.deepEqual(await names(db), ['adam', 'Bob', 'Dan', 'émile', 'Fay', 'Zoë']);
  const [, bob] = await db.listUsers({ limit: 2 });
  await db.removeUser(TRUSTED, bob.id);
  await db.addUser(TRUSTED, { name: 'Cleo' });
  await db.renameUser(TRUSTED, (await db.findUser('zoë')).id, 'Abe');
  t.like(await db.listUsers({ after: bob.name, limit: 2 }), [{ name: 'Cleo' }, { name: 'Dan' }]);
  t.deepEqual(await names(db), ['Abe', 'adam', 'Cleo', 'Dan', 'émile', 'Fay']);
  t.deepEqual(await db.listUsers({ after: 'fay' }), []);
});

test('ids survive compaction and are never used again', async (t) => {
  const { db, add, open } = await toyDatabase(t);
  const [a, b] = [await add('a'), await add('b')];
  await db.removeUser(TRUSTED, b);
  await db.compact(TRUSTED);
  await db.close();
  const again = await open();
  t.true((await again.addUser(TRUSTED, { name: 'b' })).id > b);
  t.is((await again.getUser(a)).name, 'a');
  await t.throwsAsync(again.getUser(b), code('USER_NOT_FOUND'));
});

for (const [name, other] of [
  ['Zoë', 'ZOE\u0308'],
  ['Straße', 'STRASSE'],
  ['Οδυσσεύς', 'ΟΔΥΣΣΕΎΣ'],
  ['İpek', 'ipek'],
  ['Ann Lee', ' ann\u00a0 lee '],
  ['admin', 'ad\u200bmin'],
  ['__proto__', '__PROTO__'],
]) {
  test(`${name} and its other spelling are one user`, async (t) => {
    const { db } = await toyDatabase(t);
    const user = await db.addUser(TRUSTED, { name });
    t.deepEqual(await db.findUser(other), user);
    await t.throwsAsync(db.addUser(TRUSTED, { name: other }), code('USER_EXISTS'));
    const second = await db.addUser(TRUSTED, { name: 'Zoe' });
    await t.throwsAsync(db.renameUser(TRUSTED, second.id, other), code('USER_EXISTS'));
  });
}

test('bad arguments are refused and change nothing', async (t) => {
  const { db, add, sample, template } = await toyDatabase(t);
  const id = await add('a');
  const before = await db.header();
  const finger = { finger: 1, template: await template(10) };
  const badUsers = [
    ...['', ' ', '\u200b', 'a\nb', '\u001b[2J', '\ud800', 'x'.repeat(257), 7, undefined].map((name) => ({ name })),
    ...[
      { role: 'root' },
      { password: '' },
      { password: 1234 },
      { passwd: 'x' },
      { info: 5 },
      { fingers: [finger, finger] },
    ].map((fields) => ({ name: 'b', ...fields })),
    null,
  ];
  const calls = [
    ...badUsers.map((user) => () => db.addUser(TRUSTED, user)),
    ...[0, 11, 1.5, '1'].map((number) => () => db.setFinger(TRUSTED, id, number, finger.template)),
    () => db.getUser('a'),
    () => db.setPassword(TRUSTED, id),
    () => db.authenticate(id, {}),
    () => db.authenticate(id),
    () => db.listUsers({ limit: 0 }),
    () => db.setReadOnly(),
    async () => (db.falseAcceptRate = 0.5),
    async () => (db.sessionSeconds = NaN),
  ];
  for (const call of calls) t.notRegex((await t.throwsAsync(call, code('INVALID_ARGUMENT'))).message, /1234/);
  t.is(await db.findUser('é'.repeat(1e6)), undefined);
  await t.throwsAsync(db.setFinger(TRUSTED, id, 1, await sample(10)), code('WRONG_KIND'));
  t.deepEqual(await db.header(), before);
});

test('the limits are fixed at creation, and the header tells them', async (t) => {
  const limits = { infoBytes: 3, userInfoBytes: 4, privateStorageBytes: 5, templateBytes: 76 };
  const { db, add, open, sample, template } = await toyDatabase(t, { limits, info: 'abc' });
  const id = await add('a', { info: '1234', privateStorage: '12345' });
  for (const call of [
    () => db.setInfo(TRUSTED, 'abcd'),
    () => db.setUserInfo(TRUSTED, id, '123é'),
    () => db.writePrivateStorage(TRUSTED, id, new Uint8Array(6)),
    () => add('b', { info: '12345' }),
    async () => db.setFinger(TRUSTED, id, 1, await template(10)),
  ]) {
    await t.throwsAsync(call, code('INPUT_TOO_LARGE'));
  }
  await db.enroll(TRUSTED, id, 1, await sample(10));
  t.is((await db.readTemplate(id, 1)).length, 76);
  const header = await (await open({ readOnly: true })).header();
  t.like(header, { formatVersion: 1, userCount: 1, fingerCount: 1, limits });
  t.is(text(header.info), 'abc');
  t.true(header.updatedAt >= header.createdAt);
});

test('the first finger is the default, and an occupied finger is replaced', async (t) => {
  const { db, add, template } = await toyDatabase(t);
  const id = await add('a');
  const [old, padded] = [await template(10), await template(30)];
  await db.setFinger(TRUSTED, id, 7, old);
  await db.setFinger(TRUSTED, id, 2, old);
  await db.setFinger(TRUSTED, id, 7, Buffer.concat([padded, Buffer.alloc(99)]));
  t.like(await db.getUser(id), { fingers: [2, 7], defaultFinger: 7 });
  t.deepEqual(await db.readTemplate(id, 7), padded);
  await t.throwsAsync(db.setDefaultFinger(TRUSTED, id, 3), code('FINGER_NOT_FOUND'));
  await db.removeFinger(TRUSTED, id, 7);
  t.like(await db.getUser(id), { fingers: [2], defaultFinger: 2 });
  await t.throwsAsync(db.removeFinger(TRUSTED, id, 7), code('FINGER_NOT_FOUND'));
  await db.removeUser(TRUSTED, id);
  t.is((await db.header()).fingerCount, 0);
});

test('an import is all or nothing, and needs no passwords', async (t) => {
  const { db, template } = await toyDatabase(t);
  const list = [
    { name: 'a', fingers: [{ finger: 3, template: await template(10) }] },
    { name: 'b', password: 'x' },
  ];
  await t.throwsAsync(db.importUsers(TRUSTED, [...list, { name: 'A' }]), code('USER_EXISTS'));
  await t.throwsAsync(db.importUsers(TRUSTED, [...list, { name: '' }]), { message: /^users\[2\]/ });
  await t.throwsAsync(db.importUsers(TRUSTED, list, { signal: AbortSignal.abort() }), code('CANCELLED'));
  t.deepEqual(await names(db), []);
  const [a, b] = await db.importUsers(TRUSTED, list);
  t.like(a, { id: 1, hasPassword: false, fingers: [3], defaultFinger: 3 });
  t.false((await db.authenticate(a.id, { password: '' })).match);
  t.true((await db.authenticate(b.id, { password: 'x' })).match);
});

test('a caller may reuse its buffer as soon as it has made the call', async (t) => {
  const { db, add } = await toyDatabase(t);
  const [id, secret] = [await add('a'), Buffer.from('secret')];
  const writing = db.writePrivateStorage(TRUSTED, id, secret);
  secret.fill(0);
  await writing;
  (await db.readPrivateStorage(TRUSTED, id)).fill(0);
  t.is(text(await db.readPrivateStorage(TRUSTED, id)), 'secret');
});

test('the right to write passes from one opener to another', async (t) => {
  const { sdk, db, add, open } = await toyDatabase(t);
  await t.throwsAsync(open(), code('DATABASE_LOCKED'));
  const other = await open({ readOnly: true });
  await t.throwsAsync(other.setReadOnly(false), code('DATABASE_LOCKED'));
  t.true(other.readOnly);
  await Promise.all([db.addUser(TRUSTED, { name: 'a', password: 'x' }), db.setReadOnly(true)]);
  await other.setReadOnly(false);
  await other.addUser(TRUSTED, { name: 'b' });
  await t.throwsAsync(add('c'), code('DATABASE_READ_ONLY'));
  t.deepEqual(await names(db), ['a', 'b']);
  await t.throwsAsync(sdk.deleteDatabase('staff'), code('DATABASE_LOCKED'));
});

test('closing waits for the changes under way, and refuses later calls', async (t) => {
  const { sdk, db, open } = await toyDatabase(t);
  const adding = db.addUser(TRUSTED, { name: 'a', password: 'x' });
  await db.close();
  await t.throwsAsync(db.header(), code('CLOSED'));
  const again = await open();
  t.deepEqual(await again.listUsers(), [await adding]);
  const last = again.addUser(TRUSTED, { name: 'b', password: 'x' });
  await sdk.close();
  t.is((await last).name, 'b');
  await t.throwsAsync(again.header(), code('CLOSED'));
});

test('a database is created on opening only when asked', async (t) => {
  const { sdk } = await toyDatabase(t);
  await t.throwsAsync(sdk.openDatabase('new'), code('DATABASE_NOT_FOUND'));
  await t.throwsAsync(sdk.createDatabase('staff'), code('DATABASE_EXISTS'));
  const made = await sdk.openDatabase('new', { create: true });
  await made.addUser(TRUSTED, { name: 'a' });
  t.deepEqual(await names(await sdk.openDatabase('new', { create: true, readOnly: true })), ['a']);
});

test('a misspelt option is refused, so that no call acts on another database or key than was meant', async (t) => {
  const { sdk, db, open } = await toyDatabase(t);
  const refused = (call) => t.throwsAsync(call, { code: 'INVALID_ARGUMENT', message: /options has no field/ });
  await refused(db.copyTo(TRUSTED, 'copy', { newKey: OTHER_KEY }));
  await db.close();
  await refused(sdk.deleteDatabase('staff', { path: 'backups' }));
  await refused(sdk.rekeyDatabase('staff', OTHER_KEY, { path: 'backups' }));
  await refused(sdk.openDatabase('staff', { readonly: true }));
  await refused(sdk.createDatabase('other', { templateBytes: 300 }));
  await t.notThrowsAsync(open());
});
