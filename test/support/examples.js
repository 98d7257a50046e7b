import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The JavaScript blocks of a page. One whose first line is `// NAME.mjs` is a module for later blocks. */
export function examplesOf(page) {
  const blocks = readFileSync(join(ROOT, page), 'utf8').matchAll(/^```js\n(.*?)^```/gms);
  return Array.from(blocks, ([, code], index) => ({
    file: /^\/\/ (\S+\.mjs)\n/.exec(code)?.[1] ?? `example-${index}.mjs`,
    code,
  }));
}
