import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { loadConfig } from 'ridgekit';
import { saveFile } from './files.js';

const KEY_FILE = 'ridgekit.key';

/**
 * Reads the config in the data folder, and on the first run makes it and the key. A key that goes missing later is an
 * error, and is never replaced.
 */
export async function openInstallation(folder: string) {
  const configFile = join(folder, 'ridgekit.config.json');
  let madeKey = false;
  if (!existsSync(configFile)) {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // Keeps the key out of any repository around the folder, unless the folder also holds files of the user's.
    if ((await readdir(folder)).every((name) => name === 'simulated'))
      await saveFile(join(folder, '.gitignore'), '*\n');
    const keyInFile = !process.env.RIDGEKIT_KEY?.trim();
    if (keyInFile) madeKey = await saveFile(join(folder, KEY_FILE), `${randomBytes(32).toString('hex')}\n`);
    const config = { ...(keyInFile && { keyFile: KEY_FILE }), sensor: 'uareu', storage: 'files' };
    await saveFile(configFile, `${JSON.stringify(config, null, 2)}\n`);
  }
  return { config: await loadConfig(configFile), madeKey };
}
