// FX_: feature extraction.
import type { Config } from '../src/index.js';
import { extractOptions, sampleLengths } from './core/features.js';
import { Module } from './core/module.js';
import { extracted, NOT_EXTRACTED, openImage } from './core/outputs.js';
import { answer } from './core/result.js';
import { shortVersion, versionInfo } from './core/version.js';
import type { FT_FTR_TYPE, FT_HANDLE } from './types.js';

const fx = new Module<object>('FX');

/**
 * Gives the release of Ridgekit. Needs no init.
 * @deprecated Use `FX_getVersionInfo`.
 */
export function FX_getVersion() {
  return shortVersion();
}

/** Gives the release of Ridgekit. Needs no init. */
export function FX_getVersionInfo() {
  return versionInfo();
}

/**
 * Starts the extraction module; calls are counted.
 * @param config As for `createSdk`. Without it, the config file and `RIDGEKIT_KEY` are read.
 */
export function FX_init(config?: Config | null) {
  return answer(() => fx.init(config));
}

/** Undoes one `FX_init`. The last one closes every context of the module. */
export function FX_terminate() {
  return answer(() => fx.terminate());
}

/** Makes a context for extraction. */
export function FX_createContext() {
  return fx.createContext(() => ({}));
}

/** Frees a context. */
export function FX_closeContext(ctx: FT_HANDLE) {
  return fx.closeContext(ctx);
}

/**
 * Checks the context, and does nothing.
 * @deprecated Images describe themselves.
 */
export function FX_installImgPreProcess(ctx: FT_HANDLE, deviceType?: unknown) {
  return fx.on(ctx, () => void deviceType);
}

/**
 * Checks the context, and does nothing.
 * @deprecated Images describe themselves.
 */
export function FX_uninstallImgPreProcess(ctx: FT_HANDLE) {
  return fx.on(ctx, () => {});
}

/** Gives the recommended and the least `featuresLen` for `FT_PRE_REG_FTR` or `FT_VER_FTR`. */
export function FX_getFeaturesLen(ftrType: FT_FTR_TYPE) {
  return fx.call(() => sampleLengths(ftrType));
}

/**
 * Makes features of an image. A poor one gives `FT_OK` with `created` false, and the two qualities say why.
 * @param image What `FT_acquireImage` gave, or the bytes of an image file.
 * @param ftrType `FT_PRE_REG_FTR` or `FT_VER_FTR`: the features serve that use only.
 * @param featuresLen The most bytes that they may take.
 */
export function FX_extractFeatures(ctx: FT_HANDLE, image: Uint8Array, ftrType: FT_FTR_TYPE, featuresLen: number) {
  return fx.on(
    ctx,
    async (_, sdk) => {
      const options = extractOptions(ftrType, featuresLen);
      const { sample, quality } = await sdk.extract(await openImage(image), options);
      return extracted(quality, sample);
    },
    NOT_EXTRACTED,
  );
}
