import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import folder from '../../dist/plugins/sensor-folder/index.js';
import { createSimulator, syntheticPrint } from '../../dist/plugins/sensor-simulated/testing.js';
import { encodePng } from '../../dist/src/formats/index.js';

export const smallPrint = (seed) => syntheticPrint('small', { impression: seed, width: 48, height: 48 });

export function simulatedFixture() {
  const simulator = createSimulator();
  let impression = 0;
  return {
    sensor: simulator.plugin.create(),
    touch() {
      simulator.touch('alice', { hold: true });
      return syntheticPrint('alice', { impression: impression++ });
    },
    lift: simulator.lift,
    unplug: simulator.unplug,
    plug: simulator.plug,
  };
}

export async function folderFixture(options, before = () => {}) {
  const baseDirectory = mkdtempSync(join(tmpdir(), 'ridgekit-folder-'));
  const path = join(baseDirectory, 'prints');
  mkdirSync(path);
  const drop = (name, seed) => writeFileSync(join(path, name), encodePng(smallPrint(seed)));
  before(drop);
  let count = 0;
  return {
    path,
    drop,
    sensor: await folder.create(folder.options.parse({ path: 'prints', settle: 20, ...options }), { baseDirectory }),
    touch() {
      drop(`${++count}.png`, count);
      return smallPrint(count);
    },
    unplug: () => rmSync(path, { recursive: true }),
    plug: () => mkdirSync(path),
    close: () => rmSync(baseDirectory, { recursive: true }),
  };
}
