// The facade's state is global, so its tests are serial. Tags in titles, such as G5, number the rules of the Gold SDK
// (G: its overview, C: its successor's headers, O: our own).
import assert from 'node:assert/strict';
import { encodePng } from 'ridgekit';
import * as gold from 'ridgekit/gold';
import { createSimulator } from 'ridgekit/testing';
import { workFolder } from '../support/cli.js';
import { toyExtractor, toyMatcher, toyPrint } from '../support/toy-engine.js';
import { KEY } from '../support/toy-sdk.js';

export const MODULES = ['FT', 'DB', 'FX', 'MC'];
export const FUNCTIONS = Object.keys(gold).filter((name) => typeof gold[name] === 'function' && name !== 'DB_compact');
export const REAL_ENGINE = { extractor: undefined, matcher: undefined };
export const ALICE = toyPrint(1);
export const BOB = toyPrint(101);
export const SMUDGE = toyPrint(1, 2);
/** A touch of Alice that scores ten points for each mark. */
export const aliceScoring = (score) => toyPrint(11 - score / 10);

export async function ok(call) {
  const result = await call;
  assert.equal(result.rc, gold.FT_OK, result.message);
  return result;
}

export const rcOf = async (call) => (await call).rc;

export async function terminateAll() {
  for (const module of MODULES) while ((await rcOf(gold[`${module}_terminate`]())) === gold.FT_OK);
}

/** Starts all four modules, by default on the toy engine, with a context each for FT_, FX_ and MC_. */
export async function start(t, { devices, ...overrides } = {}) {
  const simulator = createSimulator({ devices });
  const config = { key: KEY, extractor: toyExtractor, matcher: toyMatcher, sensor: simulator.plugin, ...overrides };
  t.teardown(terminateAll);
  for (const module of MODULES) await ok(gold[`${module}_init`](config));
  const context = async (module) => (await ok(gold[`${module}_createContext`]())).ctx;
  const [ft, fx, mc] = [await context('FT'), await context('FX'), await context('MC')];

  const extract = async (image, type, length = 4096) =>
    (await ok(gold.FX_extractFeatures(fx, encodePng(image), type, length))).features;
  const pre = (image, length) => extract(image, gold.FT_PRE_REG_FTR, length);
  const ver = (image, length) => extract(image, gold.FT_VER_FTR, length);
  /** Takes four images, or one for all four touches. */
  async function enrol(images, options = 0, regLen = 1200) {
    const four = Array.isArray(images) ? images : Array(4).fill(images);
    return ok(gold.MC_generateRegFeatures(mc, options, await Promise.all(four.map((image) => pre(image))), regLen));
  }
  const touch = (...images) => images.forEach((image) => simulator.touch(image));
  return { config, simulator, ft, fx, mc, pre, ver, enrol, touch };
}

const STATUSES = 'waiting ready touching removed fill filled image features error'.split(' ');

/** Links and connects a context. `log` notes each callback; a status that repeats is noted once. */
export async function connect(ctx, { onStatus, device, ...link } = {}) {
  const [log, held] = [[], new Set()];
  const uiLink = {
    getAction(status, param) {
      if (log.at(-1) !== STATUSES[status.code]) log.push(STATUSES[status.code]);
      return onStatus?.(status, param) ?? gold.FT_ID_CONTINUE;
    },
    getDisplayBuf() {
      const buffer = new Uint8Array(8 * 4);
      log.push('GET');
      held.add(buffer);
      return buffer;
    },
    releaseDisplayBuf: (buffer) => log.push(held.delete(buffer) ? 'RELEASE' : 'STRAY'),
    displayBufSize: { width: 8, height: 4 },
    ...link,
  };
  await ok(gold.FT_setupUIlink(ctx, uiLink));
  await ok(gold.FT_connectDevice(ctx, device));
  return { log, held };
}

/** Cancels a capture that finds no touch waiting. */
export const impatient = ({ code, param2 }) =>
  code === gold.FT_WAITING_FOR_IMAGE && param2 > 200 ? gold.FT_ID_CANCEL : gold.FT_ID_CONTINUE;

/** As `start`, with a database whose administrator, Root, has a session. */
export async function startDatabase(t, overrides) {
  const kit = await start(t, overrides);
  const { folder } = await workFolder(t);
  t.teardown(terminateAll); // Teardowns run in reverse, and the folder must outlive the database.
  const { ctx: db } = await ok(gold.DB_createDBW('staff', folder, 16, 16, 16, 1200));
  const signIn = async (uid, password = 'secret') =>
    (await ok(gold.DB_authenticate(db, uid, gold.DB_UNKNOWN, null, password))).sid;
  const { uid: root } = await ok(gold.DB_newUser(db, null, 'Root', gold.DB_ADMINISTRATOR, 'secret'));
  const sid = await signIn(root);
  const addUser = async (name, info) => (await ok(gold.DB_newUser(db, sid, name, gold.DB_REGULAR, 'secret', info))).uid;
  async function addFinger(uid, finger, ...enrolment) {
    const { reg, key } = await kit.enrol(...enrolment);
    await ok(gold.DB_addFinger(db, sid, uid, finger, reg));
    return { reg, key };
  }
  const tryFinger = async (uid, finger, image, learn = false) =>
    gold.DB_authenticateEx(db, uid, finger, await kit.ver(image), null, learn);
  return { ...kit, folder, db, root, sid, signIn, addUser, addFinger, tryFinger };
}

export const text = (bytes) => new TextDecoder().decode(bytes);

/** A promise, and the function that fulfils it. */
export function signal() {
  let fire;
  return { fired: new Promise((resolve) => (fire = resolve)), fire };
}
