// What the build scripts share.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const NATIVE = fileURLToPath(new URL('.', import.meta.url));

/** No fused multiply-add, so that all builds give the same bits. binding.gyp repeats these. */
export const FLAGS = ['-std=c++20', '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math'];

/** The engine's and the bindings' files, by their path from this folder, with forward slashes. */
export const sourcePaths = () =>
  ['engine', 'binding']
    .flatMap((folder) => readdirSync(join(NATIVE, folder), { recursive: true }).map((path) => join(folder, path)))
    .filter((path) => /\.(cc|h)$/.test(path))
    .map((path) => path.replaceAll('\\', '/'))
    .sort();

/** Changes whenever a build would. Times of files would not do: git and npm reset them. */
export function stampOf(...otherPaths) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const path of [...sourcePaths(), ...otherPaths]) hash.update(readFileSync(join(NATIVE, path)));
  return hash.digest('hex');
}

export const isStamped = (path, stamp) => existsSync(path) && readFileSync(path, 'utf8') === stamp;
