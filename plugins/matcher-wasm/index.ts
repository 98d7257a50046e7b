import { loadWasm } from '../../native/wasm.js';
import { matcherOn } from '../../native/matcher.js';
import type { Plugin } from '../../src/contracts/plugin.js';

const plugin: Plugin<'matcher'> = { kind: 'matcher', name: 'wasm', create: async () => matcherOn(await loadWasm()) };

export default plugin;
