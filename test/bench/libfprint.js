import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { trialsOf } from '../../dist/src/evaluation/error-rates.js';

/** libfprint's times and scores on prints of 500 dpi, or nothing where it is not installed. */
export function runLibfprint(prints) {
  const flags = spawnSync('pkg-config', ['--cflags', '--libs', 'libfprint-2', 'gio-unix-2.0'], { encoding: 'utf8' });
  if (flags.status !== 0) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'ridgekit-peer-'));
  try {
    const [program, input] = [join(folder, 'peer'), join(folder, 'prints')];
    const source = fileURLToPath(new URL('libfprint-peer.c', import.meta.url));
    execFileSync('cc', ['-O2', '-Wall', '-Wextra', source, '-o', program, ...flags.stdout.trim().split(/\s+/)], {
      stdio: 'inherit',
    });
    const header = ({ width, height }) => new Uint8Array(Int32Array.of(width, height).buffer);
    writeFileSync(input, Buffer.concat(prints.flatMap(({ image }) => [header(image), image.pixels])));
    const env = {
      ...process.env,
      FP_VIRTUAL_IMAGE: join(folder, 'socket'),
      FP_DRIVERS_WHITELIST: 'virtual_image',
      G_MESSAGES_DEBUG: 'all',
    };
    const output = execFileSync(program, [input], { env, encoding: 'utf8', maxBuffer: Infinity, timeout: 600_000 });

    const [times, genuine, strangers] = [{}, [], []];
    for (const [first, second, score] of output
      .trim()
      .split('\n')
      .map((line) => line.split(' '))) {
      if (score === undefined) times[first] = Number(second);
      else (prints[first].finger === prints[second].finger ? genuine : strangers).push(Number(score));
    }
    return { extractMs: times.extract, searchMs: times.search, trials: trialsOf(genuine, strangers) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
