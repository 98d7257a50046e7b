import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** An scrypt hash with its parameters, so that the cost can rise without locking anyone out. */
export interface PasswordHash {
  readonly logN: number;
  readonly r: number;
  readonly p: number;
  readonly salt: string;
  readonly hash: string;
}

/** The base-2 logarithm of scrypt's N. The default takes 32 MiB, and each step doubles memory and time. */
export const PASSWORD_COST = { min: 10, default: 15, max: 20 };

const SALT_BYTES = 16;
const HASH_BYTES = 32;

function derive(password: string, { logN, r, p, salt }: Omit<PasswordHash, 'hash'>): Promise<Buffer> {
  const options = { N: 2 ** logN, r, p, maxmem: 256 * r * 2 ** logN };
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they spell an accented letter.
    scrypt(password.normalize('NFKC'), Buffer.from(salt, 'base64'), HASH_BYTES, options, (error, hash) =>
      error ? reject(error) : resolve(hash),
    );
  });
}

export async function hashPassword(password: string, logN: number): Promise<PasswordHash> {
  const parameters = { logN, r: 8, p: 1, salt: randomBytes(SALT_BYTES).toString('base64') };
  return { ...parameters, hash: (await derive(password, parameters)).toString('base64') };
}

export async function passwordMatches(password: string, stored: PasswordHash): Promise<boolean> {
  return timingSafeEqual(await derive(password, stored), Buffer.from(stored.hash, 'base64'));
}
