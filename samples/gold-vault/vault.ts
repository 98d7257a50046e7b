// A password vault for one owner: a database whose only user keeps the passwords in their private storage.
import * as gold from 'ridgekit/gold';

const OWNER = 'owner';
const RIGHT_INDEX_FINGER = 2;
const STORAGE_LEN = 65_536;
const PATIENCE_MS = 30_000;

/** Stops at any code but FT_OK. */
export async function must<Result extends gold.FT_RESULT>(call: Promise<Result>) {
  const result = await call;
  if (result.rc !== gold.FT_OK) throw new Error(`${result.message} (code ${result.rc})`);
  return result as Extract<Result, { rc: typeof gold.FT_OK }>;
}

export const randomHex = (bytes: number) => Buffer.from(crypto.getRandomValues(new Uint8Array(bytes))).toString('hex');

/** Registers the owner's finger in a new vault, and gives its backup password. */
export async function create(folder: string): Promise<string> {
  console.log('Touch the sensor four times with your right index finger.');
  const { recommendedLen } = await must(gold.FT_getFeaturesLen(gold.FT_REG_FTR, gold.FT_ENABLE_XTF_REG));
  const { reg, message } = await onSensor((ctx) => must(gold.FT_register(ctx, gold.FT_ENABLE_XTF_REG, recommendedLen)));
  if (!reg) throw new Error(message);

  const backup = randomHex(12);
  const { ctx } = await must(gold.DB_createDBW('vault', folder, 0, 0, STORAGE_LEN, recommendedLen));
  try {
    const { uid } = await must(gold.DB_newUser(ctx, null, OWNER, gold.DB_ADMINISTRATOR, backup));
    const { sid } = await must(gold.DB_authenticate(ctx, uid, gold.DB_UNKNOWN, null, backup));
    await must(gold.DB_addFinger(ctx, sid!, uid, RIGHT_INDEX_FINGER, reg));
    await must(gold.DB_releaseUserSessionId(ctx, sid!));
    return backup;
  } finally {
    await gold.DB_closeDB(ctx);
  }
}

/**
 * Opens the vault by a touch, or by the backup password, and gives the password of a site. For a new site it makes one
 * up and saves it. Anyone but the owner gets nothing.
 */
export async function passwordFor(folder: string, site: string, backup?: string): Promise<string | undefined> {
  const { ctx } = await must(gold.DB_openDBW('vault', folder, gold.DB_READ_WRITE));
  try {
    const { uid } = await must(gold.DB_getUserId(ctx, OWNER));
    const ver = backup === undefined ? await onSensor(goodTouch) : null;
    const { storage, sid } = await must(gold.DB_authenticate(ctx, uid, gold.DB_DEFAULT, ver, backup));
    if (!sid) return undefined;

    const passwords = new Map(JSON.parse(new TextDecoder().decode(storage) || '[]') as [string, string][]);
    if (!passwords.has(site)) {
      passwords.set(site, randomHex(10));
      await must(gold.DB_writePrivateStorage(ctx, sid, uid, JSON.stringify([...passwords])));
    }
    await must(gold.DB_releaseUserSessionId(ctx, sid));
    return passwords.get(site);
  } finally {
    await gold.DB_closeDB(ctx);
  }
}

async function goodTouch(ctx: gold.FT_HANDLE): Promise<Uint8Array> {
  const { recommendedLen } = await must(gold.FT_getFeaturesLen(gold.FT_VER_FTR, gold.FT_DEFAULT_REG));
  for (;;) {
    console.log('Touch the sensor.');
    const { features } = await must(gold.FT_acquireFeatures(ctx, gold.FT_VER_FTR, recommendedLen));
    if (features) return features;
  }
}

/** The vault draws nothing, but registration needs a display buffer. */
const uiLink: gold.FT_UI_LINK = {
  getAction: ({ code, param2 }) =>
    code === gold.FT_WAITING_FOR_IMAGE && param2 > PATIENCE_MS ? gold.FT_ID_CANCEL : gold.FT_ID_CONTINUE,
  getDisplayBuf: () => new Uint8Array(1),
  releaseDisplayBuf: () => {},
  displayBufSize: { width: 1, height: 1 },
};

async function onSensor<T>(use: (ctx: gold.FT_HANDLE) => Promise<T>): Promise<T> {
  const { ctx } = await must(gold.FT_createContext());
  try {
    await must(gold.FT_setupUIlink(ctx, uiLink));
    await must(gold.FT_connectDevice(ctx, null));
    return await use(ctx);
  } finally {
    await gold.FT_closeContext(ctx);
  }
}
