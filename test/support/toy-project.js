import { encodePng } from '../../dist/src/formats/index.js';
import { workFolder } from './cli.js';
import { toyPrint } from './toy-engine.js';
import { KEY } from './toy-sdk.js';

const reExport = (name) => `export { ${name} as default } from '${new URL('toy-engine.js', import.meta.url)}';`;

export const TOY_MODULES = { 'extractor.mjs': reExport('toyExtractor'), 'matcher.mjs': reExport('toyMatcher') };
export const TOY_CONFIG = { extractor: './extractor.mjs', matcher: './matcher.mjs' };
export const toyPng = (first, count) => encodePng(toyPrint(first, count));

/** A user's folder that is set up with the toy engine, with two prints of Ann, one of Ben and a poor one. */
export function toyProject(t, files = {}, config = { key: KEY }) {
  return workFolder(t, {
    ...TOY_MODULES,
    'ridgekit.config.json': { ...TOY_CONFIG, ...config },
    'ann1.png': toyPng(1),
    'ann2.png': toyPng(3),
    'ben.png': toyPng(100),
    'poor.png': toyPng(1, 2),
    ...files,
  });
}
