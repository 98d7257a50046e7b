import type * as codes from './codes.js';

/** A return code. */
export type FT_RETCODE = (typeof codes)[keyof typeof codes];

/**
 * What every function gives. `Outputs` are present when `rc` is `FT_OK`. `Always` holds the flags and verdicts, which
 * are present whatever the code.
 */
export type FT_RESULT<Outputs = unknown, Always = unknown> =
  | ({ readonly rc: typeof codes.FT_OK; readonly message?: string } & Outputs & Always)
  | ({ readonly rc: Exclude<FT_RETCODE, typeof codes.FT_OK>; readonly message: string } & Always & {
        readonly [Name in Exclude<keyof Outputs, keyof Always | 'message'>]?: undefined;
      });

/** A context. It belongs to one module, and its number is never used again. */
export type FT_HANDLE = number;
/** `FT_FALSE` or `FT_TRUE`. */
export type FT_BOOL = 0 | 1;
/** `FT_PRE_REG_FTR`, `FT_REG_FTR` or `FT_VER_FTR`. */
export type FT_FTR_TYPE = 0 | 1 | 2;
/** `FT_GOOD_IMG`, or what is wrong with an image. */
export type FT_IMG_QUALITY = 0 | 1 | 2 | 3 | 4 | 5;
/** `FT_GOOD_FTR`, or what is wrong with its features. */
export type FT_FTR_QUALITY = 0 | 1 | 2 | 3 | 4;
/** How clear a match was: from `FT_LOW_VER_SCORE` to `FT_UNKNOWN_SCORE`. */
export type FT_VER_SCORE = 0 | 1 | 2 | 3 | 4;
/** A false accept rate in percent: 0.01 is 1 stranger in 10,000. */
export type FT_FA_RATE = number;
/** `FT_DEFAULT_REG`, or option masks combined by OR. */
export type FT_REG_OPTIONS = number;
/** `FT_ID_CANCEL` or `FT_ID_CONTINUE`. */
export type FT_ACTION = 0 | 1;
/** A user's number, from 1 up. It never changes, and never passes to another user. */
export type USERID = number;

/** The release of Ridgekit, in the obsolete form. */
export interface FT_VERSION {
  readonly major: number;
  readonly minor: number;
  readonly build: number;
}

/** The release of Ridgekit: `major.minor.revision`. `build` is 0. */
export interface FT_VERSION_INFO extends FT_VERSION {
  readonly revision: number;
}

/** In pixels. */
export interface FT_IMAGE_SIZE {
  readonly width: number;
  readonly height: number;
}

/** From 1 to 4096 pixels a side. The print is stretched to fill it. */
export type FT_DISPLAY_BUF_SIZE = FT_IMAGE_SIZE;

/** Read-only. */
export interface MC_SETTINGS {
  /** The samples that a registration takes. */
  readonly numPreRegFeatures: number;
}

/** Read-only. */
export type FT_SETTINGS = MC_SETTINGS;

/** What the action callback is told. Each status constant says what its parameters are; unused ones are 0. */
export type FT_STATUS =
  | { readonly code: 0 | 2 | 3 | 8; readonly param1: number; readonly param2: number }
  | { readonly code: 1; readonly param1: number; readonly param2: Uint8Array }
  | { readonly code: 4 | 5; readonly param1: Uint8Array; readonly param2: number }
  | { readonly code: 6; readonly param1: FT_IMG_QUALITY; readonly param2: number }
  | { readonly code: 7; readonly param1: FT_FTR_QUALITY; readonly param2: number };

/** C's pointer to a status. */
export type FT_STATUS_PT = FT_STATUS;

/** Hears each status. Only `FT_ID_CANCEL` cancels. */
export type FT_GET_ACTION<Param = unknown> = (
  status: FT_STATUS,
  param: Param,
) => FT_ACTION | void | Promise<FT_ACTION | void>;

/** Another name for `FT_GET_ACTION`. */
export type FT_GETACTION<Param = unknown> = FT_GET_ACTION<Param>;

/** Gives a buffer of at least width × height bytes. */
export type FT_GET_DISPLAY_BUF<Param = unknown> = (param: Param) => Uint8Array | Promise<Uint8Array>;

/** Takes back what `getDisplayBuf` gave: once for each, however the acquisition ends. */
export type FT_RELEASE_DISPLAY_BUF<Param = unknown> = (buffer: Uint8Array, param: Param) => unknown;

/** The callbacks of a context. Each may be asynchronous, and may call the facade. */
export interface FT_UI_LINK<Param = unknown> {
  readonly getAction: FT_GET_ACTION<Param>;
  /** Needed by `FT_register`. */
  readonly getDisplayBuf?: FT_GET_DISPLAY_BUF<Param> | null;
  /** Needed with `getDisplayBuf`. */
  readonly releaseDisplayBuf?: FT_RELEASE_DISPLAY_BUF<Param> | null;
  /** Needed with `getDisplayBuf`. */
  readonly displayBufSize?: FT_DISPLAY_BUF_SIZE | null;
  /** Passed to each callback. */
  readonly param?: Param;
}

/** C's pointer to a UI link. */
export type FT_UI_LINK_PT<Param = unknown> = FT_UI_LINK<Param>;

/** `event` is `FT_DEVICE_UNPLUGGED` or `FT_DEVICE_PLUGGED`. */
export type FT_PNP_CALLBACK<Param = unknown> = (event: 0 | 1, deviceId: string, param: Param) => unknown;

/** Sizes are 0 for a device whose pictures have no fixed size. */
export interface FT_DEVICE_INFO {
  readonly deviceId: string;
  /** The name of the model. */
  readonly deviceType: string;
  readonly imageSize: FT_IMAGE_SIZE;
  readonly dpi: number;
  /** The most bytes that an image from `FT_acquireImage` takes. */
  readonly imageLen: number;
}

/** What a device does not tell is an empty string. */
export interface FT_DEVICE_INFO_EX extends FT_DEVICE_INFO {
  readonly vendor: string;
  readonly product: string;
  readonly serial: string;
  readonly hardwareRevision: string;
  readonly firmwareRevision: string;
}

/** The four lengths are the most bytes allowed, as fixed at creation. */
export interface DB_HEADER {
  readonly formatVersion: number;
  readonly numUsers: number;
  readonly lastUpdate: Date;
  readonly dbInfoLen: number;
  readonly userInfoLen: number;
  readonly storageLen: number;
  readonly maxRegLen: number;
}

/** The finger that matched, and its key of 16 bytes. */
export interface DB_FINGER_KEY {
  /** 1 to 5 are the right hand and 6 to 10 the left, thumb first. */
  readonly finger: number;
  readonly key: Uint8Array;
}
