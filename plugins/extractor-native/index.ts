import { loadAddon } from '../../native/addon.js';
import { extractorOn } from '../../native/extractor.js';
import type { Plugin } from '../../src/contracts/plugin.js';

const plugin: Plugin<'extractor'> = { kind: 'extractor', name: 'native', create: () => extractorOn(loadAddon()) };

export default plugin;
