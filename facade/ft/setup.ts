// FT_: the module, its contexts and their settings.
import type { Config } from '../../src/index.js';
import { lengths, settings } from '../core/features.js';
import { answer } from '../core/result.js';
import { shortVersion, versionInfo } from '../core/version.js';
import type { FT_FA_RATE, FT_FTR_TYPE, FT_HANDLE, FT_REG_OPTIONS, FT_UI_LINK } from '../types.js';
import { Context, ft } from './context.js';
import { readUiLink } from './ui-link.js';

/**
 * Gives the release of Ridgekit. Needs no init.
 * @deprecated Use `FT_getVersionInfo`.
 */
export function FT_getVersion() {
  return shortVersion();
}

/** Gives the release of Ridgekit. Needs no init. */
export function FT_getVersionInfo() {
  return versionInfo();
}

/**
 * Starts the high-level module; calls are counted. Gives the settings.
 * @param config As for `createSdk`. Without it, the config file and `RIDGEKIT_KEY` are read.
 */
export function FT_init(config?: Config | null) {
  return answer(() => ft.init(config).then(settings));
}

/** Undoes one `FT_init`. The last one closes every context of the module, and ends any capture with `FT_ERR_NO_INIT`. */
export function FT_terminate() {
  return answer(() => ft.terminate());
}

/** Gives the number of good touches that `FT_register` takes. */
export function FT_getSettings() {
  return ft.call(settings);
}

/** Makes a context at the level `DFLT_FA_RATE`. To capture, it needs a UI link and a device. */
export function FT_createContext() {
  return ft.createContext(() => new Context());
}

/** Frees a context and its device. A capture on it ends with `FT_ERR_INVALID_CONTEXT`. */
export function FT_closeContext(ctx: FT_HANDLE) {
  return ft.closeContext(ctx);
}

/** Sets the callbacks through which the context's later captures give feedback and can be cancelled. */
export function FT_setupUIlink<Param = undefined>(ctx: FT_HANDLE, uiLink: FT_UI_LINK<Param>) {
  return ft.on(ctx, (context) => void (context.link = readUiLink(uiLink)));
}

/** Sets the context's false accept rate in percent, for registration and matching. Over 1 it sets 1, and warns. */
export function FT_setSecurityLevel(ctx: FT_HANDLE, far: FT_FA_RATE) {
  return ft.on(ctx, ({ level }) => level.set(far));
}

/** Gives the context's false accept rate, in percent. */
export function FT_getSecurityLevel(ctx: FT_HANDLE) {
  return ft.on(ctx, ({ level }) => ({ far: level.far }));
}

/** Gives the recommended and the least length of any type of features. */
export function FT_getFeaturesLen(ftrType: FT_FTR_TYPE, mcRegOptions: FT_REG_OPTIONS) {
  return ft.call(() => lengths(ftrType, mcRegOptions));
}
