// Run under umockdev by recordings.test.js. It must exit by itself.
import { createSdk } from 'ridgekit';

const sdk = await createSdk({ key: '01'.repeat(32), sensor: { use: 'uareu', raw: true, nonce: () => 0x51ea2124 } });
const { pixels, ...format } = await sdk.capture();
const devices = await sdk.devices();
console.log(JSON.stringify({ format, devices, pixels: Buffer.from(pixels).toString('base64') }));
