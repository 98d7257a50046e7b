// ridgekit/gold: the functions of the U.are.U Gold SDK, on Ridgekit's public API.
export * from './codes.js';
export * from './constants.js';
export {
  DB_authenticate,
  DB_authenticateEx,
  DB_extendSessionIdDuration,
  DB_releaseUserSessionId,
} from './db/authentication.js';
export * from './db/files.js';
export * from './db/setup.js';
export * from './db/users.js';
export * from './ft/capture.js';
export * from './ft/devices.js';
export * from './ft/setup.js';
export * from './fx.js';
export * from './mc.js';
export type * from './types.js';
