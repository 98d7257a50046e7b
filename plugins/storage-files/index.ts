import { resolve } from 'node:path';
import { z } from 'zod';
import type { Plugin } from '../../src/contracts/plugin.js';
import { FileStorage } from './storage.js';

const options = z.strictObject({
  /** The folder of the databases. */
  path: z.string().min(1).default('.'),
});

/** Keeps each database in two files, NAME.fpu and NAME.fpr. */
const plugin: Plugin<'storage', z.output<typeof options>> = {
  kind: 'storage',
  name: 'files',
  options,
  create: ({ path }, { baseDirectory }) => new FileStorage(resolve(baseDirectory, path)),
};

export default plugin;
