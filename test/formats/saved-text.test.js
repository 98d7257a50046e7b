import test from 'ava';
import { createSdk, loadConfig } from 'ridgekit';
import { workFolder } from '../support/cli.js';
import { toyPrint } from '../support/toy-engine.js';
import { TOY_CONFIG, TOY_MODULES } from '../support/toy-project.js';

const KEY = '0123456789abcdef'.repeat(4);
const ENCODINGS = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
};
const KEY_TEXTS = [
  KEY,
  `${KEY.toUpperCase()}\r\n`,
  KEY.replace(/.{20}/g, '$&\r\n'),
  `\r\n\t${KEY.replace(/.{8}/g, '$& ')}\u00a0`,
];

for (const [encoding, save] of Object.entries(ENCODINGS)) {
  test(`a config and a key file in ${encoding} give the same key, in any case and however wrapped`, async (t) => {
    const config = ` \n${JSON.stringify({ ...TOY_CONFIG, keyFile: 'clé.txt' }, null, '\t')} \n`.replaceAll(
      '\n',
      '\r\n',
    );
    const { folder, path, write } = await workFolder(t, { ...TOY_MODULES, 'config.json': save(config) });
    const clean = await createSdk({ ...TOY_CONFIG, key: KEY, baseDirectory: folder });
    t.teardown(() => clean.close());
    const { sample } = await clean.extract(toyPrint(1));
    for (const text of KEY_TEXTS) {
      await write('clé.txt', save(text));
      const sdk = await createSdk(await loadConfig(path('config.json')));
      t.deepEqual(await sdk.compare(sample, sample).finally(() => sdk.close()), { score: 100 });
    }
  });
}
