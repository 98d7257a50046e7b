// On the toy engine, where each mark that two prints share scores 10.
import test from 'ava';
import { TRUSTED } from 'ridgekit';
import { altered, toyExtractor, toyMatcher } from '../support/toy-engine.js';
import { toySdk } from '../support/toy-sdk.js';
import { fileDatabase, text, toyDatabase } from './support.js';

const code = (expected) => ({ code: expected });

test('a match gives the keys, the private storage and a session, and a mismatch none of them', async (t) => {
  const { db, add, sample } = await toyDatabase(t);
  const [a, b] = [await add('a', { privateStorage: 'vault' }), await add('b')];
  const { fingerKey } = await db.enroll(TRUSTED, a, 4, [await sample(10), await sample(11)]);
  const byFinger = await db.authenticate(a, { sample: await sample(10), password: 'wrong' });
  t.like(byFinger, { match: true, finger: 4, fingerKey, user: { name: 'a' } });
  t.is(text(byFinger.privateStorage), 'vault');
  t.is((await db.checkSession(byFinger.session)).user.id, a);
  const byPassword = await db.authenticate(a, { sample: await sample(100), password: 'a' });
  t.like(byPassword, { match: true, finger: undefined, fingerKey: undefined, userKey: byFinger.userKey });
  t.is(byFinger.userKey.length, 16);
  t.notDeepEqual((await db.authenticate(b, { password: 'b' })).userKey, byFinger.userKey);
  t.deepEqual(await db.authenticate(a, { sample: await sample(100), password: 'b' }), {
    match: false,
    score: 0,
    achievedFalseAcceptRate: 1,
  });
  t.notDeepEqual((await db.enroll(TRUSTED, a, 4, await sample(10))).fingerKey, fingerKey);
});

test('a named or default finger is the only one tried', async (t) => {
  const { db, add, sample } = await toyDatabase(t);
  const [id, second] = [await add('a', { prints: [10, 30] }), await sample(30)];
  const matched = async (finger) => (await db.authenticate(id, { sample: second, finger })).finger;
  t.deepEqual(
    [await matched(1), await matched('default'), await matched(2), await matched('any')],
    [undefined, undefined, 2, 2],
  );
  await db.setDefaultFinger(TRUSTED, id, 2);
  t.is(await matched('default'), 2);
  await t.throwsAsync(matched(3), code('FINGER_NOT_FOUND'));
  t.true((await db.authenticate(id, { sample: second, finger: 3, password: 'a' })).match);
  await t.throwsAsync(db.authenticate(await add('b'), { sample: second, finger: 'default' }), code('FINGER_NOT_FOUND'));
});

test("the opener's level holds over all of a user's fingers, and over the whole database", async (t) => {
  const { db, add, open, sample } = await toyDatabase(t, { falseAcceptRate: 0.00015 });
  const [id, barely] = [await add('a', { prints: [10] }), await sample(10, 4)];
  t.true((await db.identify(barely)).match);
  await db.enroll(TRUSTED, id, 2, await sample(30));
  t.true((await db.authenticate(id, { sample: barely, finger: 1 })).match);
  const any = await db.authenticate(id, { sample: barely });
  t.like(any, { match: false, score: 40 });
  t.is(any.achievedFalseAcceptRate.toPrecision(3), '0.000200');
  t.false((await db.identify(barely)).match);
  db.falseAcceptRate = 0.001;
  t.true((await db.identify(barely)).match);
  t.false((await (await open({ readOnly: true })).identify(barely)).match);
});

test('identification follows enrolments and removals, also in a reader', async (t) => {
  const { db, add, open, sample, template } = await toyDatabase(t);
  const reader = await open({ readOnly: true });
  await reader.prepare();
  const who = (print) =>
    Promise.all([db, reader].map(async (each) => (await each.identify(await sample(print))).user?.name));
  const [a, b] = [await add('a', { prints: [10, 30] }), await add('b', { prints: [50] })];
  t.deepEqual(await who(30), ['a', 'a']);
  await db.setFinger(TRUSTED, a, 2, await template(70));
  await db.removeUser(TRUSTED, b);
  t.deepEqual([await who(30), await who(50), await who(70)].flat(), [...Array(4).fill(undefined), 'a', 'a']);
  await db.removeFinger(TRUSTED, a, 2);
  await db.compact(TRUSTED);
  t.deepEqual([await who(70), await who(10)].flat(), [undefined, undefined, 'a', 'a']);
});

test("another user's finger is refused, also when two enrol it at once", async (t) => {
  const { db, add, sample } = await toyDatabase(t);
  const [a, b] = [await add('a'), await add('b')];
  const touches = [await sample(10, 10, { purpose: 'enrolment' })];
  const race = await Promise.allSettled([a, b].map((id) => db.enroll(TRUSTED, id, 1, touches)));
  t.deepEqual(
    race.map(({ reason }) => reason?.code),
    [undefined, 'DUPLICATE_FINGER'],
  );
  await db.enroll(TRUSTED, a, 1, touches);
  await db.enroll(TRUSTED, b, 1, touches, { allowDuplicate: true });
  t.is((await db.header()).fingerCount, 2);
});

test('a poor sample is refused unless the caller insists', async (t) => {
  const { db, add, sample } = await toyDatabase(t);
  const [id, poor] = [await add('a'), await sample(10, 3)];
  await t.throwsAsync(db.enroll(TRUSTED, id, 1, [await sample(10), poor]), {
    code: 'POOR_SAMPLE',
    message: /2 of 2.*too-small/,
  });
  await t.throwsAsync(db.enroll(TRUSTED, id, 1, [await sample(10), await sample(90)]), code('SAMPLES_DISAGREE'));
  t.deepEqual((await db.getUser(id)).fingers, []);
  await db.enroll(TRUSTED, id, 1, poor, { allowPoorQuality: true });
  t.deepEqual((await db.getUser(id)).fingers, [1]);
});

test('learning is written back with the same key, but not by a reader or when it is off', async (t) => {
  const { db, add, open, sample } = await fileDatabase(t);
  const id = await add('a', { prints: [10], learning: true });
  const [wide, fringe, reader] = [await sample(10, 20), await sample(20), await open({ readOnly: true })];
  t.like(await reader.identify(wide), { match: true, learned: false });
  const before = await db.authenticate(id, { sample: wide, learn: false });
  t.false((await db.identify(fringe)).match);
  t.like(await db.identify(wide), { match: true, learned: true });
  for (const opener of [db, reader])
    t.like(await opener.identify(fringe), { match: true, fingerKey: before.fingerKey });
});

test('a finger that is removed or replaced during its match does not come back by learning', async (t) => {
  let meanwhile;
  const matcher = altered(toyMatcher, ({ learn }) => ({ learn: (...args) => meanwhile().then(() => learn(...args)) }));
  const { sdk, sample, template } = await toySdk(t, { storage: 'memory', matcher });
  const db = await sdk.createDatabase('staff');
  const { id } = await db.addUser(TRUSTED, { name: 'a' });
  const [learner, other] = [await template(10, 10, { learning: true }), await template(100)];
  await db.setFinger(TRUSTED, id, 1, learner);
  meanwhile = () => db.removeFinger(TRUSTED, id, 1);
  t.false((await db.identify(await sample(10, 20))).match);
  t.deepEqual((await db.getUser(id)).fingers, []);
  await db.setFinger(TRUSTED, id, 1, learner);
  meanwhile = () => db.setFinger(TRUSTED, id, 1, other);
  await db.identify(await sample(10, 20));
  t.deepEqual(await db.readTemplate(id, 1), other);
});

test('fingers that the matcher cannot read are reported', async (t) => {
  const { db, add, storage, sample } = await fileDatabase(t);
  const userId = await add('a', { prints: [10] });
  t.deepEqual(await db.check(), { userCount: 1, fingerCount: 1, unusableFingers: [] });
  const { sdk } = await toySdk(t, { storage, matcher: altered(toyMatcher, () => ({ formats: ['other'] })) });
  const reader = await sdk.openDatabase('staff', { readOnly: true });
  t.deepEqual((await reader.check()).unusableFingers, [{ userId, finger: 1 }]);
  await t.throwsAsync(reader.identify(await sample(10)), code('UNKNOWN_FEATURE_FORMAT'));
});

test('touches on a sensor are enrolled and identified, on the real engine', async (t) => {
  const sensor = { use: 'simulated', touches: [...Array(5).fill('alice'), 'bob'] };
  const { sdk } = await toySdk(t, { sensor, storage: 'memory', extractor: undefined, matcher: undefined });
  const db = await sdk.createDatabase('staff');
  const { id } = await db.addUser(TRUSTED, { name: 'Alice' });
  const { fingerKey } = await db.enroll(TRUSTED, id, 2, (await sdk.enrollFinger({ timeout: 120_000 })).samples);
  t.like(await sdk.identifyFinger(db, { timeout: 120_000 }), { user: { name: 'Alice' }, fingerKey });
  t.false((await sdk.identifyFinger(db, { timeout: 120_000 })).match);
});

test('a call judges the samples that it was given, whatever becomes of their buffers', async (t) => {
  const { db, add, sample } = await toyDatabase(t);
  const [a, b] = [await add('a', { prints: [10] }), await add('b')];
  const [owner, stranger] = [await sample(10), await sample(30)];
  const reusing = (first, next, call) => {
    const buffer = first.slice();
    const result = call(buffer);
    buffer.set(next);
    return result;
  };
  t.false((await reusing(stranger, owner, (buffer) => db.authenticate(a, { sample: buffer }))).match);
  t.true((await reusing(owner, stranger, (buffer) => db.identify(buffer))).match);
  await reusing(stranger, owner, (buffer) => db.enroll(TRUSTED, b, 1, [buffer]));
  t.false((await db.authenticate(b, { sample: owner })).match);
  t.true((await db.authenticate(b, { sample: stranger })).match);
});

test('a finger that the matcher cannot read stands in the way of no password, enrolment or other finger', async (t) => {
  const { db, add, storage } = await fileDatabase(t);
  const id = await add('a', { prints: [10] });
  await db.close();
  const relabel = (features) => ({ ...features, format: 'other' });
  const extractor = altered(toyExtractor, ({ extract }) => ({
    format: 'other',
    extract: (...args) => extract(...args).then((made) => ({ ...made, features: relabel(made.features) })),
  }));
  const matcher = altered(toyMatcher, ({ fuse }) => ({
    formats: ['other'],
    fuse: (...args) => fuse(...args).then(relabel),
  }));
  const next = await toySdk(t, { storage, extractor, matcher });
  const [reopened, sample] = [await next.sdk.openDatabase('staff'), await next.sample(30)];
  await t.throwsAsync(reopened.authenticate(id, { sample }), code('UNKNOWN_FEATURE_FORMAT'));
  t.true((await reopened.authenticate(id, { sample, password: 'a' })).match);
  await t.throwsAsync(reopened.identify(sample), code('UNKNOWN_FEATURE_FORMAT'));
  await reopened.enroll(TRUSTED, id, 2, sample);
  t.like(await reopened.authenticate(id, { sample }), { match: true, finger: 2 });
});
