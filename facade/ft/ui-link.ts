import { FT_ERR_UNKNOWN_EXCEPTION } from '../codes.js';
import { callback, invalid, isGiven, whole } from '../core/arguments.js';
import { explain, Failure } from '../core/result.js';
import type { FT_DISPLAY_BUF_SIZE, FT_STATUS, FT_UI_LINK } from '../types.js';

/** Pixels: the SDK's limit. */
const MAX_SIDE = 4096;

/** A checked copy of the application's link. What a callback throws becomes a `Failure`. */
export interface UiLink {
  getAction(status: FT_STATUS): Promise<unknown>;
  readonly display?: {
    readonly size: FT_DISPLAY_BUF_SIZE;
    get(): Promise<unknown>;
    release(buffer: Uint8Array): Promise<unknown>;
  };
}

export function readUiLink<Param>(link: FT_UI_LINK<Param>): UiLink {
  if (typeof link !== 'object' || link === null) throw invalid('uiLink', 'an object with getAction');
  const { getDisplayBuf, releaseDisplayBuf, displayBufSize, param } = link;
  const bind = (name: 'getAction' | 'getDisplayBuf' | 'releaseDisplayBuf') => {
    const given = callback(name, link[name]);
    return async (...args: unknown[]): Promise<unknown> => {
      try {
        return await Reflect.apply(given, link, [...args, param]);
      } catch (error) {
        throw new Failure(FT_ERR_UNKNOWN_EXCEPTION, `${name} threw: ${explain(error).message}`);
      }
    };
  };
  const getAction = bind('getAction');
  if (!isGiven(getDisplayBuf)) {
    if (isGiven(releaseDisplayBuf)) callback('releaseDisplayBuf', releaseDisplayBuf);
    return { getAction };
  }
  const size = {
    width: whole('displayBufSize.width', displayBufSize?.width, 1, MAX_SIDE),
    height: whole('displayBufSize.height', displayBufSize?.height, 1, MAX_SIDE),
  };
  return { getAction, display: { size, get: bind('getDisplayBuf'), release: bind('releaseDisplayBuf') } };
}
