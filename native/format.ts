import type { Features } from '../src/contracts/engine.js';
import type { Reply } from './message.js';

/** Stored in every sample and template. A change to engine/features/ that alters the bytes needs a new name. */
export const FEATURE_FORMAT = 'rk1';

/** No view needs more, and the engine counts bytes in 32 bits. */
export const boundOf = (maxBytes: number) => Math.max(0, Math.min(maxBytes, 65535));

export const featuresIn = ({ parts }: Reply): Features => ({ format: FEATURE_FORMAT, data: parts[0]! });
