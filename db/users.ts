// The rules for changing users and their fingers. Who may ask for a change is in permissions.ts.
import { randomBytes } from 'node:crypto';
import type { PasswordHash } from '../crypto/password.js';
import { RidgekitError } from '../src/contracts/errors.js';
import type { Draft } from './draft.js';
import { nameKey } from './names.js';
import { forEachPaced } from './pace.js';
import { fingerId, type DatabaseLimits, type Role, type UserRecord } from './records.js';

const USER_KEY_BYTES = 16;

/** A user to add, with every value checked and the password hashed. */
export interface Newcomer extends Pick<UserRecord, 'name' | 'role' | 'info' | 'privateStorage' | 'password'> {
  /** The first is the default. */
  readonly fingers: readonly { readonly finger: number; readonly template: Uint8Array }[];
}

const LIMITED: Record<keyof DatabaseLimits, string> = {
  infoBytes: 'The database info',
  userInfoBytes: 'The user info',
  privateStorageBytes: 'The private storage',
  templateBytes: 'The template',
};

/** Takes bytes, or base64. */
export function checkSize<T extends string | Uint8Array>(
  limits: DatabaseLimits,
  limit: keyof DatabaseLimits,
  value: T,
) {
  const length = typeof value === 'string' ? Buffer.byteLength(value, 'base64') : value.length;
  if (length <= limits[limit]) return value;
  throw new RidgekitError(
    'INPUT_TOO_LARGE',
    `${LIMITED[limit]} has ${length} bytes, and this database was created with ${limit} of ${limits[limit]}. ` +
      'Make it smaller.',
  );
}

function nameTaken(name: string): RidgekitError {
  return new RidgekitError('USER_EXISTS', `There is a user ${JSON.stringify(name)} already. Choose another name.`);
}

export async function addUsers(draft: Draft, newcomers: readonly Newcomer[]): Promise<UserRecord[]> {
  const { limits } = draft.state.settings;
  const added: UserRecord[] = [];
  const keys = new Set<string>();
  await forEachPaced(newcomers, ({ fingers, ...user }) => {
    if (draft.state.names.find(user.name) || keys.has(nameKey(user.name))) throw nameTaken(user.name);
    keys.add(nameKey(user.name));
    checkSize(limits, 'userInfoBytes', user.info);
    checkSize(limits, 'privateStorageBytes', user.privateStorage);
    const id = draft.nextUserId++;
    const key = randomBytes(USER_KEY_BYTES).toString('base64');
    const record = { id, ...user, key, created: Date.now(), epoch: 0, defaultFinger: fingers[0]?.finger };
    draft.putUser(record);
    for (const { finger, template } of fingers) {
      draft.putFinger(fingerId(id, finger), checkSize(limits, 'templateBytes', template));
    }
    added.push(record);
  });
  return added;
}

function keepAnAdministrator({ state }: Draft, leaving: UserRecord): void {
  if (leaving.role !== 'administrator' || state.administrators > 1) return;
  throw new RidgekitError(
    'ADMINISTRATOR_NEEDED',
    'The last administrator cannot be removed or demoted. Make another user an administrator first.',
  );
}

export function removeUser(draft: Draft, user: UserRecord): void {
  keepAnAdministrator(draft, user);
  for (const finger of draft.state.fingersOf(user.id)) draft.remove('fingers', fingerId(user.id, finger));
  draft.remove('users', user.id);
}

export function setRole(draft: Draft, user: UserRecord, role: Role): void {
  if (role === user.role) return;
  keepAnAdministrator(draft, user);
  draft.putUser({ ...user, role });
}

export function rename(draft: Draft, user: UserRecord, name: string): void {
  if ((draft.state.names.find(name) ?? user.id) !== user.id) throw nameTaken(name);
  draft.putUser({ ...user, name });
}

/** Ends all of the user's sessions but `keptSession`: whoever knew the old password is out. */
export function setPassword(draft: Draft, user: UserRecord, password: PasswordHash | undefined, keptSession?: string) {
  draft.putUser({ ...user, password, epoch: user.epoch + 1, keptSession });
}

export function setInfo(draft: Draft, user: UserRecord, info: string): void {
  draft.putUser({ ...user, info: checkSize(draft.state.settings.limits, 'userInfoBytes', info) });
}

export function setPrivateStorage(draft: Draft, user: UserRecord, data: string): void {
  draft.putUser({ ...user, privateStorage: checkSize(draft.state.settings.limits, 'privateStorageBytes', data) });
}

export function setFinger(draft: Draft, user: UserRecord, finger: number, template: Uint8Array): void {
  draft.putFinger(fingerId(user.id, finger), checkSize(draft.state.settings.limits, 'templateBytes', template));
  if (user.defaultFinger === undefined) draft.putUser({ ...user, defaultFinger: finger });
}

export function removeFinger(draft: Draft, user: UserRecord, finger: number): void {
  draft.state.fingerRecord(user.id, finger);
  draft.remove('fingers', fingerId(user.id, finger));
  if (user.defaultFinger !== finger) return;
  draft.putUser({ ...user, defaultFinger: draft.state.fingersOf(user.id).find((other) => other !== finger) });
}

export function setDefaultFinger(draft: Draft, user: UserRecord, finger: number): void {
  draft.state.fingerRecord(user.id, finger);
  draft.putUser({ ...user, defaultFinger: finger });
}
