// Adding users and enrolling fingers: the changes that have slow work to do before their transaction.
import { hashPassword } from '../../crypto/password.js';
import { checkUserName } from '../../db/names.js';
import { forEachPaced } from '../../db/pace.js';
import { authorise, authoriseAdding } from '../../db/permissions.js';
import { FINGERS } from '../../db/records.js';
import { addUsers, setFinger, type Newcomer } from '../../db/users.js';
import { checkFlag, invalidArgument } from '../arguments.js';
import { throwIfAborted, untilAborted, type Abortable } from '../contracts/abort.js';
import type { Features } from '../contracts/engine.js';
import { RidgekitError } from '../contracts/errors.js';
import { adviceFor } from '../flows/advice.js';
import { DEFAULT_MAX_BYTES } from '../recognition/size-bound.js';
import { publicUser, type Context } from './context.js';
import { acceptTemplate, type Engine } from './engine.js';
import { checkFields, checkFinger, checkLevel, checkPassword, checkRole, checkValue, copyOfSample } from './inputs.js';
import type { EnrollOptions, NewUser, User } from './types.js';

const USER_FIELDS = ['name', 'role', 'password', 'info', 'privateStorage', 'fingers'];
// Half of Node's thread pool, which files and matching need too.
const HASHES_AT_ONCE = 2;

function readNewUser(engine: Engine, given: unknown): { newcomer: Newcomer; password: string | undefined } {
  const fields = checkFields('user', given, USER_FIELDS);
  const { name, role = 'regular', password, info = '', privateStorage = '', fingers = [] } = fields;
  if (!Array.isArray(fingers)) throw invalidArgument('fingers', 'an array of { finger, template }', fingers);
  const accepted = Array.from(fingers, (entry) => {
    const { finger, template } = checkFields('each of fingers', entry, ['finger', 'template']);
    return { finger: checkFinger(finger), template: acceptTemplate(engine, template as Uint8Array) };
  });
  if (new Set(accepted.map(({ finger }) => finger)).size < accepted.length) {
    throw new RidgekitError('INVALID_ARGUMENT', 'fingers names one finger twice. Give each its own number.');
  }
  return {
    password: password === undefined ? undefined : checkPassword(password),
    newcomer: {
      name: checkUserName(name),
      role: checkRole(role),
      info: checkValue('info', info),
      privateStorage: checkValue('privateStorage', privateStorage),
      fingers: accepted,
    },
  };
}

export async function importUsers(context: Context, caller: unknown, users: readonly NewUser[], { signal }: Abortable) {
  const { engine, replica, settings } = context;
  if (!Array.isArray(users)) throw invalidArgument('users', 'an array', users);
  const entries: ReturnType<typeof readNewUser>[] = [];
  await forEachPaced(users, (user) => {
    try {
      entries.push(readNewUser(engine, user));
    } catch (error) {
      if (users.length === 1 || !(error instanceof RidgekitError)) throw error;
      throw new RidgekitError(error.code, `users[${entries.length}]: ${error.message}`, { cause: error });
    }
  });
  const [first] = entries;
  const founder = first && {
    role: first.newcomer.role,
    canSignIn: Boolean(first.password ?? first.newcomer.fingers[0]),
  };
  replica.requireWritable();
  await authoriseAdding(await replica.current(), replica.notes, caller, founder);

  const unhashed = entries.filter(({ password }) => password !== undefined).values();
  const hashInTurn = async () => {
    for (const entry of unhashed) {
      throwIfAborted(signal);
      entry.newcomer = { ...entry.newcomer, password: await hashPassword(entry.password!, settings.passwordCost) };
    }
  };
  await Promise.all(Array.from({ length: HASHES_AT_ONCE }, hashInTurn));

  const newcomers = entries.map(({ newcomer }) => newcomer);
  const added = await replica.change(async (draft) => {
    await authoriseAdding(draft.state, replica.notes, caller, founder);
    const records = await addUsers(draft, newcomers);
    throwIfAborted(signal);
    return records;
  });
  return added.map((user): User => publicUser(replica.state, user));
}

export async function enroll(
  context: Context,
  caller: unknown,
  target: { readonly userId: number; readonly finger: number },
  samples: Uint8Array | readonly Uint8Array[],
  options: EnrollOptions,
): Promise<{ readonly fingerKey: Uint8Array }> {
  const { engine, replica, settings, gallery } = context;
  const { userId, finger } = target;
  const { signal, falseAcceptRate = settings.falseAcceptRate } = options;
  const allowPoorQuality = checkFlag('allowPoorQuality', options.allowPoorQuality);
  const allowDuplicate = checkFlag('allowDuplicate', options.allowDuplicate);
  checkLevel(falseAcceptRate);
  const list = Array.from(Array.isArray(samples) ? samples : [samples], copyOfSample);
  const opened = list.map((sample) => engine.sealer.openSample(sample, 'enrolment'));
  replica.requireWritable();
  const state = await replica.current();
  await authorise(state, replica.notes, caller, { owner: userId });
  state.user(userId);

  for (const [index, { quality }] of opened.entries()) {
    if (allowPoorQuality || !quality.problem) continue;
    throw new RidgekitError(
      'POOR_SAMPLE',
      `Sample ${index + 1} of ${opened.length} is poor (${quality.problem}). ${adviceFor(quality.problem)} ` +
        'To enrol it all the same, allow poor quality.',
    );
  }
  const { maxBytes = Math.min(DEFAULT_MAX_BYTES, state.settings.limits.templateBytes) } = options;
  const making = engine.matching.createTemplate(list, { ...options, falseAcceptRate, maxBytes });
  const { template, key } = await untilAborted(making, signal);
  // Filling the gallery may take long, so it is done before other writers are held off.
  if (!allowDuplicate) await untilAborted(gallery.update(), signal);

  await replica.change(async (draft) => {
    await authorise(draft.state, replica.notes, caller, { owner: userId });
    const probes = allowDuplicate ? [] : opened.map(({ features }) => features);
    await refuseDuplicate(context, userId, probes, falseAcceptRate);
    throwIfAborted(signal);
    setFinger(draft, draft.state.user(userId), finger, template);
  });
  return { fingerKey: key };
}

/** The level holds over all samples together, so a new finger is taken for a known one no more often than that. */
async function refuseDuplicate({ gallery }: Context, userId: number, probes: Features[], falseAcceptRate: number) {
  const searches = probes.map((probe) => gallery.search(probe, falseAcceptRate / probes.length, FINGERS.length + 1));
  const other = (await Promise.all(searches)).flatMap(({ hits }) => hits).find(({ user }) => user !== userId);
  if (!other) return;
  throw new RidgekitError(
    'DUPLICATE_FINGER',
    `This finger is enrolled already, as finger ${other.finger} of user ${other.user}. Use another finger, or remove ` +
      'that one first.',
  );
}
