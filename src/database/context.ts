import { fromBase64, type UserRecord } from '../../db/records.js';
import type { State } from '../../db/state.js';
import type { Engine } from './engine.js';
import type { FingerGallery } from './finger-gallery.js';
import type { Settings } from './inputs.js';
import type { Replica } from './replica.js';
import type { User } from './types.js';

/** The parts of one open database. */
export interface Context {
  readonly engine: Engine;
  readonly replica: Replica;
  readonly gallery: FingerGallery;
  readonly settings: Settings;
}

export function publicUser(state: State, user: UserRecord): User {
  const { id, name, role, defaultFinger } = user;
  return {
    id,
    name,
    role,
    info: fromBase64(user.info),
    hasPassword: user.password !== undefined,
    fingers: state.fingersOf(id),
    defaultFinger,
    createdAt: new Date(user.created),
  };
}
