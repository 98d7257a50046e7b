import ava from 'ava';
import * as gold from 'ridgekit/gold';
import { toyPrint } from '../support/toy-engine.js';
import { OTHER_KEY, toySdk } from '../support/toy-sdk.js';
import { ALICE, aliceScoring, BOB, ok, rcOf, startDatabase, text } from './support.js';

const test = ava.serial;
const { DB_DEFAULT, DB_UNKNOWN, DB_ERR_ACCESS_DENIED: DENIED, DB_ERR_INVALID_SESSION: INVALID } = gold;
const REFUSED = { authenticated: 0, userKey: undefined, fingerKey: undefined, storage: undefined, sid: undefined };

/** Gives the function that moves the clock on. */
function takeOverClock(t) {
  const { now } = Date;
  t.teardown(() => (Date.now = now));
  let time = now();
  Date.now = () => time;
  return (seconds) => (time += seconds * 1000);
}

test('a match gives the user key, the finger key, the storage and a session (G44, G46)', async (t) => {
  const { db, sid, root, addUser, addFinger, tryFinger, ver } = await startDatabase(t);
  const ann = await addUser('Ann');
  const { key } = await addFinger(ann, 3, ALICE);
  await ok(gold.DB_writePrivateStorage(db, sid, ann, 'hers'));
  const result = await ok(gold.DB_authenticate(db, ann, 3, await ver(ALICE), null));
  t.deepEqual(Object.keys(result).sort(), ['authenticated', 'fingerKey', 'rc', 'sid', 'storage', 'userKey']);
  t.deepEqual([result.authenticated, result.fingerKey, result.userKey.length], [1, { finger: 3, key }, 16]);
  t.is(text(result.storage), 'hers');
  t.is(text((await gold.DB_readPrivateStorage(db, result.sid, ann)).storage), 'hers');
  t.deepEqual((await tryFinger(ann, 3, ALICE)).userKey, result.userKey);
  t.notDeepEqual((await gold.DB_authenticate(db, root, DB_UNKNOWN, null, 'secret')).userKey, result.userKey);
  t.like(await tryFinger(ann, 3, BOB), { rc: 0, ...REFUSED, score: gold.FT_BAD_SCORE });
});

test('a named finger, the default one or all are tried, and the first added is the default (G47, O11)', async (t) => {
  const { db, sid, root, addFinger, tryFinger } = await startDatabase(t);
  await addFinger(root, 7, ALICE);
  await addFinger(root, 2, BOB);
  const matchedBy = async (finger, image) => (await ok(tryFinger(root, finger, image))).fingerKey?.finger;
  t.deepEqual([await matchedBy(2, BOB), await matchedBy(7, BOB), await matchedBy(DB_UNKNOWN, BOB)], [2, undefined, 2]);
  t.deepEqual([await matchedBy(DB_DEFAULT, ALICE), await matchedBy(DB_DEFAULT, BOB)], [7, undefined]);
  await ok(gold.DB_setDfltFinger(db, sid, root, 2));
  t.deepEqual([await matchedBy(DB_DEFAULT, ALICE), await matchedBy(DB_DEFAULT, BOB)], [undefined, 2]);
  t.like(await tryFinger(root, 5, BOB), { rc: gold.DB_ERR_FINGER_NOT_FOUND, ...REFUSED });
  t.like(await tryFinger(root, 11, BOB), { rc: gold.FT_ERR_INVALID_PARAM, ...REFUSED });
});

test("the level is the context's, and with DB_UNKNOWN holds over all ten fingers together (G6, G40)", async (t) => {
  const { folder, db, root, addFinger, tryFinger } = await startDatabase(t);
  for (let finger = 1; finger <= 10; finger++) await addFinger(root, finger, toyPrint(20 * finger - 19));
  t.like(await tryFinger(root, 1, aliceScoring(40)), { authenticated: 1, score: gold.FT_LOW_VER_SCORE });
  const amongTen = await tryFinger(root, DB_UNKNOWN, aliceScoring(40));
  t.deepEqual([amongTen.authenticated, Number(amongTen.achievedFar.toPrecision(9))], [0, 0.1]);
  t.like(await tryFinger(root, DB_UNKNOWN, aliceScoring(60)), { authenticated: 1, score: gold.FT_MEDIUM_VER_SCORE });
  t.is(await rcOf(gold.DB_setSecurityLevel(db, 5)), gold.FT_WRN_INTERNAL);
  t.is((await tryFinger(root, DB_UNKNOWN, aliceScoring(40))).authenticated, 1);
  const { ctx: other } = await gold.DB_openDBW('staff', folder, gold.DB_READ_ONLY);
  t.deepEqual([(await gold.DB_getSecurityLevel(db)).far, (await gold.DB_getSecurityLevel(other)).far], [1, 0.01]);
});

test('a finger learns only when asked, and replacing it loses its key (G29, G45, O11)', async (t) => {
  const { db, root, addFinger, tryFinger, ver } = await startDatabase(t);
  const { reg, key } = await addFinger(root, 1, ALICE, gold.FT_ALLOW_LEARNING);
  await ok(gold.DB_authenticate(db, root, 1, await ver(toyPrint(1, 20))));
  await ok(tryFinger(root, 1, toyPrint(1, 20), gold.FT_FALSE));
  t.deepEqual((await gold.DB_readFinger(db, root, 1)).reg, reg);
  await ok(tryFinger(root, 1, toyPrint(1, 20), gold.FT_TRUE));
  t.deepEqual((await tryFinger(root, 1, toyPrint(11))).fingerKey.key, key);
  const replacement = await addFinger(root, 1, ALICE);
  t.deepEqual((await tryFinger(root, 1, ALICE)).fingerKey.key, replacement.key);
  t.notDeepEqual(replacement.key, key);
});

test('only a template is stored, and only a fresh sample authenticates (G9, G25, O3)', async (t) => {
  const { db, sid, root, addFinger, pre, ver } = await startDatabase(t);
  const { reg } = await addFinger(root, 1, ALICE);
  t.is(await rcOf(gold.DB_addFinger(db, sid, root, 2, await ver(ALICE))), gold.FT_ERR_INVALID_FTRS_TYPE);
  t.is(await rcOf(gold.DB_addFinger(db, sid, root, 2, reg.subarray(1))), gold.FT_ERR_FTRS_INVALID);
  for (const features of [reg, await pre(ALICE)]) {
    t.like(await gold.DB_authenticate(db, root, 1, features), { rc: gold.FT_ERR_INVALID_FTRS_TYPE, ...REFUSED });
  }
});

test('a finger or a password suffices, and a password gives no finger key (G48, O10, O1)', async (t) => {
  const { db, sid, root, addFinger, ver } = await startDatabase(t);
  await addFinger(root, 1, ALICE);
  const attempt = async (image, password) =>
    gold.DB_authenticateEx(db, root, 1, image && (await ver(image)), password, 0);
  t.like(await attempt(ALICE, 'wrong'), { authenticated: 1, fingerKey: { finger: 1 } });
  t.like(await attempt(BOB, 'secret'), { authenticated: 1, fingerKey: undefined, score: gold.FT_BAD_SCORE });
  await ok(gold.DB_changePasswd(db, sid, root, 'newer'));
  t.like(await attempt(null, 'newer'), { authenticated: 1, fingerKey: undefined, score: gold.FT_UNKNOWN_SCORE });
  t.like(await attempt(null, 'secret'), { rc: 0, ...REFUSED });
  t.like(await attempt(null, null), { rc: gold.FT_ERR_INVALID_PARAM, ...REFUSED });
});

test('a user id is required, and trying each finds the owner of a finger (G49)', async (t) => {
  const { db, root, addUser, addFinger, tryFinger } = await startDatabase(t);
  const ann = await addUser('Ann');
  await addFinger(ann, 4, ALICE);
  t.like(await tryFinger(null, DB_UNKNOWN, ALICE), { rc: gold.FT_ERR_INVALID_PARAM, ...REFUSED });
  const outcomes = {};
  for (let next; (next = await gold.DB_nextUser(db)).rc === gold.FT_OK;) {
    outcomes[next.uid] = (await ok(tryFinger(next.uid, DB_UNKNOWN, ALICE))).authenticated;
  }
  t.deepEqual(outcomes, { [ann]: 1, [root]: 0 });
});

test("a session lasts for its context's duration, and can be extended or released (G50, G51, O10)", async (t) => {
  const pass = takeOverClock(t);
  const { db, root, sid: first, signIn } = await startDatabase(t);
  const use = (sid) => rcOf(gold.DB_readPrivateStorage(db, sid, root));
  t.deepEqual(await gold.DB_getSessionIdDuration(db), { rc: 0, seconds: 300 });
  await ok(gold.DB_setSessionIdDuration(db, 60));
  const short = await signIn(root);
  pass(50);
  const { sid: extended } = await ok(gold.DB_extendSessionIdDuration(db, short));
  pass(50);
  t.deepEqual([await use(first), await use(short), await use(extended)], [0, gold.DB_ERR_SESSION_EXPIRED, 0]);
  t.is(await rcOf(gold.DB_extendSessionIdDuration(db, short)), gold.DB_ERR_SESSION_EXPIRED);
  await ok(gold.DB_releaseUserSessionId(db, extended));
  t.is(await use(extended), INVALID);
  t.is(await use(first.slice(0, 30) + (first[30] === 'A' ? 'B' : 'A') + first.slice(31)), INVALID);
  pass(201);
  t.is(await use(first), gold.DB_ERR_SESSION_EXPIRED);
});

test("changes need a session: one's own for one's record, an administrator's for the rest (G52, G53, G54, G55, O9)", async (t) => {
  const { db, sid: admin, addUser, signIn, enrol } = await startDatabase(t);
  const [ann, bob, { reg }] = [await addUser('Ann'), await addUser('Bob'), await enrol(ALICE)];
  const [hers, his] = [await signIn(ann), await signIn(bob)];
  const forOwners = [
    (sid) => gold.DB_readPrivateStorage(db, sid, ann),
    (sid) => gold.DB_writePrivateStorage(db, sid, ann, 'x'),
    (sid) => gold.DB_writeUserInfo(db, sid, ann, 'x'),
    (sid) => gold.DB_addFinger(db, sid, ann, 1, reg),
    (sid) => gold.DB_setDfltFinger(db, sid, ann, 1),
    (sid) => gold.DB_addFinger(db, admin, ann, 2, reg).then(() => gold.DB_delFinger(db, sid, ann, 2)),
    (sid) => gold.DB_changePasswd(db, sid, ann, 'x'),
  ];
  const codes = async (call, sids) => {
    const list = [];
    for (const sid of sids) list.push(await rcOf(call(sid)));
    return list;
  };
  for (const call of forOwners)
    t.deepEqual(await codes(call, [null, his, hers, admin]), [INVALID, DENIED, 0, 0], `${call}`);
  for (const call of [
    (sid) => gold.DB_newUser(db, sid, 'Cy', gold.DB_REGULAR, 'x'),
    (sid) => gold.DB_delUser(db, sid, ann),
    (sid) => gold.DB_writeDBInfo(db, sid, 'x'),
    (sid) => gold.DB_compactDB(db, sid),
    (sid) => gold.DB_changeUserType(db, sid, bob, gold.DB_ADMINISTRATOR),
  ]) {
    t.deepEqual(await codes(call, [null, his, admin]), [INVALID, DENIED, 0], `${call}`);
  }
  await ok(gold.DB_compactDB(db, his));
});

test('the first user must be an administrator, and the last administrator stays (O9)', async (t) => {
  const { folder, db, sid, root } = await startDatabase(t);
  t.is(await rcOf(gold.DB_delUser(db, sid, root)), DENIED);
  t.is(await rcOf(gold.DB_changeUserType(db, sid, root, gold.DB_REGULAR)), DENIED);
  const { ctx: empty } = await gold.DB_createDBW('empty', folder, 0, 0, 0, 300);
  t.is(await rcOf(gold.DB_newUser(empty, null, 'Ann', gold.DB_REGULAR, 'x')), DENIED);
});

test('a database that is re-keyed under a reader gives DB_ERR_CORRUPT, and does not blame the features', async (t) => {
  const { config, folder, db, root, addFinger, tryFinger } = await startDatabase(t);
  await addFinger(root, 1, ALICE);
  await ok(gold.DB_changeDBOpenMode(db, gold.DB_READ_ONLY));
  const { sdk } = await toySdk(t, { ...config, storage: { path: folder } });
  const foreign = await sdk.reseal((await sdk.extract(ALICE)).sample, OTHER_KEY);
  t.like(await gold.DB_authenticate(db, root, 1, foreign), { rc: gold.FT_ERR_FTRS_INVALID, ...REFUSED });
  await sdk.rekeyDatabase('staff', OTHER_KEY);
  t.like(await tryFinger(root, 1, ALICE), { rc: gold.DB_ERR_CORRUPT, ...REFUSED });
  t.like(await gold.DB_authenticate(db, root, 1, null, 'secret'), { rc: gold.DB_ERR_CORRUPT, ...REFUSED });
});
