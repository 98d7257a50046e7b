import { resolve } from 'node:path';
import { InstallationKey } from '../../crypto/installation-key.js';
import { RidgekitError } from '../contracts/errors.js';
import type { Config } from './config.js';
import { readTextFile } from './text-file.js';

export function keyFromEnvironment(): string | undefined {
  return process.env.RIDGEKIT_KEY?.trim() || undefined;
}

/** The key that the config gives or points to, or else `RIDGEKIT_KEY`. It is never made up. */
export async function loadKey({ key, keyFile, baseDirectory = '.' }: Config): Promise<InstallationKey> {
  if (key !== undefined) return InstallationKey.parse(key, 'Config field "key"');
  if (keyFile !== undefined) {
    const path = resolve(baseDirectory, keyFile);
    const text = await readTextFile(path);
    if (text !== undefined) return InstallationKey.parse(text, `The key in ${path}`);
    throw new RidgekitError(
      'KEY_MISSING',
      `The key file ${path} does not exist. Restore it from a backup: templates open only with the key that sealed them.`,
    );
  }
  const fromEnvironment = keyFromEnvironment();
  if (fromEnvironment) return InstallationKey.parse(fromEnvironment, 'RIDGEKIT_KEY');
  throw new RidgekitError(
    'KEY_MISSING',
    'There is no installation key. Make one with "ridgekit init", or give yours as "key", "keyFile" or RIDGEKIT_KEY.',
  );
}
