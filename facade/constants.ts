/** A flag that is not set. */
export const FT_FALSE = 0;
/** A flag that is set. */
export const FT_TRUE = 1;
/** The bytes in a finger key or user key. */
export const FT_KEY_LEN = 16;

/** A sample for registration. */
export const FT_PRE_REG_FTR = 0;
/** Registration features: a template. */
export const FT_REG_FTR = 1;
/** A sample for verification. */
export const FT_VER_FTR = 2;

/** The image is usable. */
export const FT_GOOD_IMG = 0;
/** The finger is dry, or pressed too lightly. */
export const FT_IMG_TOO_LIGHT = 1;
/** The finger is wet, or pressed too hard. */
export const FT_IMG_TOO_DARK = 2;
/** The image is blurred. */
export const FT_IMG_TOO_NOISY = 3;
/** The ridges hardly stand out. */
export const FT_LOW_CONTRAST = 4;
/** The image was not judged, or is not at the resolution that it states. */
export const FT_UNKNOWN_IMG_QUALITY = 5;

/** The features are usable. */
export const FT_GOOD_FTR = 0;
/** Too few features were found. */
export const FT_NOT_ENOUGH_FTR = 1;
/** The middle of the fingertip is missing. */
export const FT_NO_CENTRAL_REGION = 2;
/** The features were not judged. */
export const FT_UNKNOWN_FTR_QUALITY = 3;
/** Too little of the finger is in the image. */
export const FT_AREA_TOO_SMALL = 4;

/** A match that would fail at a level 10 times stricter. */
export const FT_LOW_VER_SCORE = 0;
/** A match that would hold at a level 10 times stricter. */
export const FT_MEDIUM_VER_SCORE = 1;
/** A match that would hold at a level 100 times stricter. */
export const FT_HIGH_VER_SCORE = 2;
/** No match. */
export const FT_BAD_SCORE = 3;
/** No finger was compared. */
export const FT_UNKNOWN_SCORE = 4;

/** Percent: 1 stranger in 1,000,000. */
export const HIGH_SEC_FA_RATE = 0.0001;
/** Percent: 1 stranger in 100,000. */
export const MED_SEC_FA_RATE = 0.001;
/** Percent: 1 stranger in 10,000. */
export const LOW_SEC_FA_RATE = 0.01;
/** Percent: the level of a new context. */
export const DFLT_FA_RATE = 0.01;

/** A BASIC template that does not learn. */
export const FT_DEFAULT_REG = 0;
/** The template may learn from later matches. */
export const FT_ALLOW_LEARNING = 1;
/** A GREATS template: up to 1,200 bytes, which keep more of the samples. */
export const FT_ENABLE_XTF_REG = 2;
/** A BASIC template of up to 300 bytes, even with `FT_ENABLE_XTF_REG`. */
export const FT_ENABLE_BASIC_REG = 4;

/** The action that ends the call with `FT_WRN_CANCELLED`. */
export const FT_ID_CANCEL = 0;
/** Another name for `FT_ID_CANCEL`. */
export const FT_CANCEL = FT_ID_CANCEL;
/** The action that lets the call go on. */
export const FT_ID_CONTINUE = 1;

/** Repeats until a finger arrives. `param1` is 0 (the area covered), and `param2` the milliseconds waited. */
export const FT_WAITING_FOR_IMAGE = 0;
/** `param1` is the length of the image, and `param2` the image, as `FT_acquireImage` gives it. */
export const FT_IMAGE_READY = 1;
/** A finger has arrived. Repeats while the call waits for its picture, or for it to leave. */
export const FT_FINGER_TOUCHING = 2;
/** The finger has left, so the next touch can begin. */
export const FT_FINGER_REMOVED = 3;
/** `param1` is the display buffer, which is about to be filled. */
export const FT_READY_TO_FILL_BUF = 4;
/** `param1` is the display buffer, which now holds the print. */
export const FT_BUF_FILLED = 5;
/** `param1` is an `FT_IMG_QUALITY`. */
export const FT_IMAGE_INFO = 6;
/** `param1` is an `FT_FTR_QUALITY`. Sent only for a good image. */
export const FT_FEATURES_INFO = 7;
/** The device failed or was unplugged. The call ends with an error, whatever the answer. */
export const FT_DEVICE_CONNECTION_ERROR = 8;

/** A device has gone. */
export const FT_DEVICE_UNPLUGGED = 0;
/** A device has come. */
export const FT_DEVICE_PLUGGED = 1;

/** A user who may change only their own record. */
export const DB_REGULAR = 0;
/** A user who may call everything. */
export const DB_ADMINISTRATOR = 1;
/** Any number of openers may read. */
export const DB_READ_ONLY = 0;
/** One opener at a time may write. */
export const DB_READ_WRITE = 1;
/** The user's default finger. */
export const DB_DEFAULT = -1;
/** Any of the user's fingers. */
export const DB_UNKNOWN = 0;
