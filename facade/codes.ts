// Return codes: errors are negative, and warnings positive.

/** The call worked. A non-match or a poor touch is `FT_OK` too: read the flag. */
export const FT_OK = 0;

/** The module is not initialised, or was terminated during the call. */
export const FT_ERR_NO_INIT = -1;
/** An argument is missing, of the wrong type, out of range or too large. */
export const FT_ERR_INVALID_PARAM = -2;
/** The configured plugin cannot do this. */
export const FT_ERR_NOT_IMPLEMENTED = -3;
/** A disk or a database server failed. */
export const FT_ERR_IO = -4;
/** Never returned. */
export const FT_ERR_NO_MEMORY = -7;
/** The engine or a plugin failed. */
export const FT_ERR_INTERNAL = -8;
/** The configuration or the installation key is missing or wrong. */
export const FT_ERR_BAD_INI_SETTING = -9;
/** No attached device has this id, or its model has no driver. */
export const FT_ERR_UNKNOWN_DEVICE = -10;
/** `getDisplayBuf` gave no buffer of the agreed size. */
export const FT_ERR_INVALID_BUFFER = -11;
/** A length is under the `minLen` of the getFeaturesLen calls. */
export const FT_ERR_FEAT_LEN_TOO_SHORT = -16;
/** The context is unknown, closed or another module's. */
export const FT_ERR_INVALID_CONTEXT = -17;
/** The context has no device, or it was unplugged. */
export const FT_ERR_NO_DEVICE_CONNECTED = -19;
/** `FT_setupUIlink` was not called, or registration lacks `getDisplayBuf`. */
export const FT_ERR_UILINK_NOT_INITIALIZED = -20;
/** Never returned. */
export const FT_ERR_INVALID_COLLECTION = -21;
/** The features are of the wrong kind for this use. */
export const FT_ERR_INVALID_FTRS_TYPE = -29;
/** The features are damaged, another product's, or sealed under another installation key. */
export const FT_ERR_FTRS_INVALID = -32;
/** A callback threw, or something unforeseen happened. */
export const FT_ERR_UNKNOWN_EXCEPTION = -33;
/** The sensor is busy, faulty, forbidden or out of reach. */
export const FT_ERR_DEVICE_SERVER_FAILED = -512;

/** A terminate call found its module not initialised. */
export const FT_WRN_NO_INIT = 1;
/** The security level was too lax, and 1 % is in force. */
export const FT_WRN_INTERNAL = 8;
/** Never returned. */
export const FT_WRN_KEY_NOT_FOUND = 9;
/** Never returned. */
export const FT_WRN_UNKNOWN_DEVICE = 11;
/** Never returned: the action callback sets time limits, by cancelling. */
export const FT_WRN_TIMEOUT = 12;
/** The action callback answered `FT_ID_CANCEL`. */
export const FT_WRN_CANCELLED = 100;
/** `DB_nextUser` is past the last user. */
export const DB_WRN_NO_MORE_USERS = 1001;

/** There is no such database. */
export const DB_ERR_NOT_FOUND = -1001;
/** There is such a database already. */
export const DB_ERR_EXISTS = -1002;
/** Another opener is in the way. */
export const DB_ERR_LOCKED = -1003;
/** The database is open read-only. */
export const DB_ERR_READ_ONLY = -1004;
/** The database is damaged, another product's, or sealed under another installation key. */
export const DB_ERR_CORRUPT = -1005;
/** A newer release wrote the database. */
export const DB_ERR_VERSION = -1006;
/** There is no such user. */
export const DB_ERR_USER_NOT_FOUND = -1007;
/** The name is taken. */
export const DB_ERR_USER_EXISTS = -1008;
/** That finger is not enrolled. */
export const DB_ERR_FINGER_NOT_FOUND = -1009;
/** The session ID is missing, altered, released or another database's. */
export const DB_ERR_INVALID_SESSION = -1010;
/** The session's time is up. */
export const DB_ERR_SESSION_EXPIRED = -1011;
/** The session's user may not do this, or it would leave no administrator. */
export const DB_ERR_ACCESS_DENIED = -1012;
