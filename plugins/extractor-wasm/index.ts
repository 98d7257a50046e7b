import { loadWasm } from '../../native/wasm.js';
import { extractorOn } from '../../native/extractor.js';
import type { Plugin } from '../../src/contracts/plugin.js';

const plugin: Plugin<'extractor'> = {
  kind: 'extractor',
  name: 'wasm',
  create: async () => extractorOn(await loadWasm()),
};

export default plugin;
