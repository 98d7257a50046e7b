import test from 'ava';
import { createSdk } from 'ridgekit';
import { workFolder } from '../support/cli.js';
import { fixture, WIDTH } from './support/pattern.js';

test('the folder sensor decodes a JPEG on a thread', async (t) => {
  const { folder } = await workFolder(t, { 'touch.jpg': fixture('grey-600x400.jpg') });
  const sdk = await createSdk({ key: '3c'.repeat(32), sensor: { use: 'folder', path: folder } });
  t.teardown(() => sdk.close());
  let threads = 0;
  process.on('worker', () => threads++);
  t.like(await sdk.capture(), { width: WIDTH, dpi: 600 });
  t.is(threads, 1);
});
