// Writes a set of synthetic prints for the fitting scripts: node native/training/draw-synthetic.js FOLDER
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { syntheticPrint } from 'ridgekit/testing';
import { encodePng } from '../../dist/src/formats/index.js';

const FINGERS = 600;

const folder = process.argv[2];
mkdirSync(join(folder, 'synthetic'), { recursive: true });
writeFileSync(join(folder, 'sets.json'), JSON.stringify({ synthetic: { dpi: 500 } }));
for (let finger = 0; finger < FINGERS; finger++) {
  writeFileSync(join(folder, 'synthetic', `${finger}_1.png`), encodePng(syntheticPrint(`training ${finger}`)));
}
