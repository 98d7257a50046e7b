import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { readImage } from 'ridgekit';
import { dataPath, missingCommand, missingData, testUnless } from '../support/outside.js';
import { samePixels } from './rig.js';

const test = testUnless(missingData ?? missingCommand('umockdev-run'));
const PORT = '/sys/devices/pci0000:00/0000:00:14.0/usb1/1-10';
const program = fileURLToPath(new URL('replay-capture.js', import.meta.url));

const RECORDINGS = [
  ['uareu-4500', 'U.are.U 4000B/4500', '0115', 'FB0B9071-2E08-7742-BC16-2FAA247CEF66'],
  ['microsoft-v2', 'Microsoft Fingerprint Reader v2', '0034', 'BE815DAD-15E4-0745-AA30-41DEBCAC5913'],
];

for (const [name, model, firmware, serialNumber] of RECORDINGS) {
  test(`the recording of a ${model} gives its picture through the real usb package`, async (t) => {
    const file = (leaf) => dataPath('usb', name, leaf);
    const replay = ['-d', file('device'), '-p', `${PORT}=${file('capture.pcapng')}`, '--', process.execPath, program];
    const { stdout, stderr } = await promisify(execFile)('umockdev-run', replay, { timeout: 60_000 });
    const { format, devices, pixels } = JSON.parse(stdout);
    t.deepEqual(format, { width: 384, height: 290, dpi: 620, dpiY: 400 });
    t.true(samePixels(Buffer.from(pixels, 'base64'), (await readImage(file('capture.png'))).pixels));
    t.like(devices, [{ id: serialNumber, model, firmware, serialNumber }]);
    t.notRegex(stderr, /stuck|discard/i, 'every request, the shut-down too, is the recorded one');
  });
}
