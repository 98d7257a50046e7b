import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { RidgekitError } from '../../src/contracts/errors.js';
import type { Plugin } from '../../src/contracts/plugin.js';
import { Inbox } from './inbox.js';
import { type FolderOptions, folderSchema } from './options.js';
import { FolderSensor } from './sensor.js';

const plugin: Plugin<'sensor', FolderOptions> = {
  kind: 'sensor',
  name: 'folder',
  options: folderSchema,
  async create(options, { baseDirectory }) {
    const path = resolve(baseDirectory, options.path);
    const inbox = new Inbox({ ...options, path });
    if (options.skipExisting && existsSync(path)) {
      await inbox.ignorePresentFiles().catch((cause: unknown) => {
        throw new RidgekitError('IO', `Cannot list ${path}. Check that it is a folder that may be read.`, { cause });
      });
    }
    return new FolderSensor(path, inbox);
  },
};

export default plugin;
