import type { FT_VERSION, FT_VERSION_INFO } from '../types.js';
import { answer } from './result.js';

/** As in package.json, which a bundled program cannot read. A test keeps the two alike. */
const [major, minor, revision] = [0, 1, 0];

export const versionInfo = () =>
  answer((): { version: FT_VERSION_INFO } => ({ version: { major, minor, revision, build: 0 } }));

export const shortVersion = () =>
  answer((): { version: FT_VERSION } => ({ version: { major, minor, build: revision } }));
