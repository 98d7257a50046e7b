import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { createSdk, readImage } from 'ridgekit';
import { EmulatedBus } from './emulator/bus.js';
import { encodeFrame, viewOf } from './emulator/frames.js';
import { EmulatedReader } from './emulator/reader.js';
import { emulatedPlugin } from './rig.js';

/**
 * Counts false rejects at the default level among the vendor's pictures of a U.are.U 4000 in `folder`. Templates come
 * from the pictures themselves. Each probe is tried as it is (`original`), and mapped back to a frame, scrambled by the
 * emulated reader and captured (`captured`). `split` says which of a finger's impressions enrol and which probe.
 * As a control, each capture is also tried against one template of another finger (`falseAccepts`).
 */
export async function countFalseRejects(folder, { split }) {
  const reader = new EmulatedReader({ productId: 0x0007 });
  const sensor = emulatedPlugin(new EmulatedBus(reader));
  const sdk = await createSdk({ key: '01'.repeat(32), sensor });
  const device = await sdk.openDevice();
  const sampleOf = async (image) => (await sdk.extract(image)).sample;
  const throughDriver = async (image) => {
    reader.touch(encodeFrame(viewOf(image, { narrow: 250, wideEnd: 'bottom' })));
    const onEvent = ({ type }) => type === 'lift' && reader.lift();
    return sdk.capture({ device, onEvent, waitForLift: true });
  };

  const counts = { pairs: 0, original: 0, captured: 0, falseAccepts: 0 };
  let stranger;
  const names = (await readdir(folder)).sort();
  for (const finger of new Set(names.map((name) => name.split('_')[0]))) {
    const files = names.filter((name) => name.startsWith(`${finger}_`));
    const images = await Promise.all(files.map((name) => readImage(join(folder, name), { dpi: 500 })));
    const samples = await Promise.all(images.map(sampleOf));
    const { enrol, probe } = split([...images.keys()]);
    const templates = await Promise.all(enrol.map((i) => sdk.createTemplate([samples[i]])));
    for (const i of probe) {
      const tries = { original: samples[i], captured: await sampleOf(await throughDriver(images[i])) };
      if (stranger && (await sdk.verify(stranger, tries.captured)).match) counts.falseAccepts++;
      for (const template of templates.filter((_, at) => enrol[at] !== i)) {
        counts.pairs++;
        for (const [way, sample] of Object.entries(tries))
          if (!(await sdk.verify(template, sample)).match) counts[way]++;
      }
    }
    stranger = templates[0];
  }
  await sdk.close();
  return counts;
}
