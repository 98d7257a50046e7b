import ava from 'ava';
import { encodePng } from 'ridgekit';
import * as gold from 'ridgekit/gold';
import { ALICE, connect, FUNCTIONS, ok, startDatabase } from './support.js';

const test = ava.serial;
const FLAGS = ['created', 'matched', 'acquired', 'authenticated', 'regChanged'];
const SECRETS = ['key', 'userKey', 'fingerKey', 'sid', 'storage', 'features'];

function wrongValues() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const detached = new Uint8Array(8);
  structuredClone(detached.buffer, { transfer: [detached.buffer] });
  return [null, undefined, NaN, -Infinity, -2.5, 10n, Symbol('x'), {}, [], [null, 1, 'x', {}], proxy, detached];
}

/** Good arguments for every function that takes any. Those that may be null are marked. */
async function goodArguments({ ft, fx, mc, db, sid, root: uid, folder, enrol, pre, ver }) {
  const [{ reg }, before, fresh, image] = [await enrol(ALICE), await pre(ALICE), await ver(ALICE), encodePng(ALICE)];
  const optional = (value) => ({ optional: value });
  const path = optional(folder);
  return {
    'FX_closeContext FX_uninstallImgPreProcess FX_installImgPreProcess': [fx],
    FX_getFeaturesLen: [2],
    FX_extractFeatures: [fx, image, 2, 300],
    'MC_closeContext MC_getSecurityLevel': [mc],
    MC_setSecurityLevel: [mc, 0.01],
    'MC_getFeaturesLen FT_getFeaturesLen': [1, 0],
    MC_generateRegFeatures: [mc, 0, Array(4).fill(before), 300],
    'MC_verifyFeatures MC_verifyFeaturesEx': [mc, reg, fresh, 0],
    'FT_closeContext FT_getSecurityLevel FT_disconnectDevice FT_getConnectedDeviceInfo FT_getDeviceInfo': [ft],
    'FT_flushFpImages FT_acquireImage': [ft],
    FT_setupPlugAndPlayMonitor: [optional(() => {})],
    FT_setupUIlink: [ft, { getAction() {} }],
    FT_setSecurityLevel: [ft, 0.01],
    'FT_connectDevice FT_startMonitoringDevice': [ft, optional(null)],
    FT_getImagePixels: [ft, image],
    FT_acquireFeatures: [ft, 2, 300],
    FT_register: [ft, 0, 300],
    'FT_verify FT_verifyEx': [ft, reg, 0],
    'DB_getSessionIdDuration DB_getSecurityLevel DB_saveDB DB_closeDB DB_readDBHdr DB_topUser DB_nextUser': [db],
    'DB_setSessionIdDuration DB_setSecurityLevel DB_changeDBOpenMode': [db, 1],
    'DB_createDBA DB_createDBW': ['other', path, 0, 0, 0, 300],
    'DB_openDBA DB_openDBW': ['staff', path, 0],
    'DB_deleteDBA DB_deleteDBW': ['staff', path],
    'DB_compactDB DB_extendSessionIdDuration DB_releaseUserSessionId': [db, sid],
    DB_writeDBInfo: [db, sid, 'x'],
    DB_newUser: [db, sid, 'Ann', 0, 'x', optional('x')],
    'DB_changeUserType DB_setDfltFinger DB_delFinger': [db, sid, uid, 1],
    'DB_changePasswd DB_writeUserInfo DB_writePrivateStorage': [db, sid, uid, 'x'],
    'DB_delUser DB_readPrivateStorage': [db, sid, uid],
    DB_getUserId: [db, 'Root'],
    DB_readUserData: [db, uid],
    DB_addFinger: [db, sid, uid, 1, reg],
    DB_readFinger: [db, uid, 1],
    DB_authenticate: [db, uid, 1, fresh, optional(null)],
    DB_authenticateEx: [db, uid, 1, fresh, optional(null), 0],
    'FT_init DB_init FX_init MC_init': [optional(null)],
  };
}

test('a wrong value in any place of any function gives an error, with every flag false and no key (O1)', async (t) => {
  const kit = await startDatabase(t);
  await kit.addFinger(kit.root, 1, ALICE);
  await connect(kit.ft);
  const table = Object.entries(await goodArguments(kit)).flatMap(([names, args]) =>
    names.split(' ').map((name) => [name, args]),
  );
  t.deepEqual(FUNCTIONS.filter((name) => gold[name].length > 0).sort(), table.map(([name]) => name).sort());

  for (const [name, marked] of table) {
    const good = marked.map((arg) => (arg.optional === undefined ? arg : arg.optional));
    for (const [place, arg] of marked.entries()) {
      for (const [index, wrong] of wrongValues().entries()) {
        if (arg.optional !== undefined && (wrong === null || wrong === undefined)) continue;
        const { rc, message, ...outputs } = await gold[name](...good.with(place, wrong));
        const where = `${name}, argument ${place}, wrong value ${index}: ${rc} ${message}`;
        t.true(rc < 0 && message.length > 0, where);
        // Only a value that throws when it is looked at may escape the checks.
        if (rc === gold.FT_ERR_UNKNOWN_EXCEPTION || rc === gold.FT_ERR_INTERNAL) t.true(index >= 10, where);
        if ([kit.ft, kit.fx, kit.mc, kit.db].includes(arg)) t.is(rc, gold.FT_ERR_INVALID_CONTEXT, where);
        t.true(FLAGS.every((flag) => !outputs[flag]) && SECRETS.every((secret) => !(secret in outputs)), where);
      }
    }
  }
  t.is((await ok(kit.tryFinger(kit.root, 1, ALICE))).authenticated, 1);
});

test('the flags are written, as 0, even before init (O1)', async (t) => {
  for (const [names, flags] of Object.entries({
    'FX_extractFeatures MC_generateRegFeatures FT_acquireFeatures FT_register': { created: 0 },
    'MC_verifyFeatures MC_verifyFeaturesEx FT_verify FT_verifyEx': { matched: 0, regChanged: 0 },
    'DB_authenticate DB_authenticateEx': { authenticated: 0 },
    FT_acquireImage: { acquired: 0 },
  })) {
    for (const name of names.split(' ')) t.like(await gold[name](), { rc: gold.FT_ERR_NO_INIT, ...flags }, name);
  }
});

test('an image is bytes, never a path, and buffers may be reused as soon as a call has begun', async (t) => {
  const { fx, mc, enrol, ver } = await startDatabase(t);
  for (const image of ['package.json', Buffer.from('no image'), encodePng(ALICE).subarray(0, 60)]) {
    t.like(await gold.FX_extractFeatures(fx, image, 2, 300), { rc: gold.FT_ERR_INVALID_PARAM, created: 0 });
  }
  const [{ reg }, sample, image] = [await enrol(ALICE), await ver(ALICE), encodePng(ALICE)];
  const calls = [gold.MC_verifyFeatures(mc, reg, sample, 0), gold.FX_extractFeatures(fx, image, 2, 300)];
  for (const buffer of [reg, sample, image]) buffer.fill(0);
  t.like(await Promise.all(calls), [{ matched: 1 }, { created: 1 }]);
});
