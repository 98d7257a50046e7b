import { loadAddon } from '../../native/addon.js';
import { matcherOn } from '../../native/matcher.js';
import type { Plugin } from '../../src/contracts/plugin.js';

const plugin: Plugin<'matcher'> = { kind: 'matcher', name: 'native', create: () => matcherOn(loadAddon()) };

export default plugin;
