import { dirname, resolve } from 'node:path';
import { invalidArgument } from '../arguments.js';
import { RidgekitError } from '../contracts/errors.js';
import { checkConfig, type Config } from './config.js';
import { keyFromEnvironment } from './load-key.js';
import { readTextFile } from './text-file.js';

export const CONFIG_FILE = 'ridgekit.config.json';

/**
 * Reads the config as `createSdk()` does, so that a program can change a part of it first. The file is `path`, or
 * `RIDGEKIT_CONFIG`, or `ridgekit.config.json` in the working folder, which need not exist. `RIDGEKIT_KEY` overrides
 * the file's key.
 */
export async function loadConfig(path?: string): Promise<Config> {
  if (path !== undefined && (typeof path !== 'string' || !path)) throw invalidArgument('path', 'a path', path);
  const named = path ?? (process.env.RIDGEKIT_CONFIG || undefined);
  const file = resolve(named ?? CONFIG_FILE);
  const text = await readTextFile(file);
  if (text === undefined && named) {
    throw new RidgekitError('FILE_NOT_FOUND', `There is no config file ${file}. Make one with "ridgekit init".`);
  }
  const config = text?.trim() ? parse(text, file) : {};
  checkConfig(config);
  const overridden = keyFromEnvironment() ? { key: undefined, keyFile: undefined } : {};
  return { ...config, ...overridden, baseDirectory: resolve(dirname(file), config.baseDirectory ?? '.') };
}

function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold the key or a password.
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const where = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new RidgekitError(
      'INVALID_CONFIG',
      `${file} is not valid JSON${where}. Look for a stray comma, a comment, a missing quote or a single backslash.`,
    );
  }
}
