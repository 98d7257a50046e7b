import { sealingBytes, type FeatureSealer } from '../../crypto/feature-sealer.js';
import type { Lifetime } from '../container/lifetime.js';
import type { PluginSlot } from '../container/plugin-slot.js';
import type { Matching } from '../recognition/matching.js';

/** What a database uses of its SDK. */
export interface Engine {
  readonly sealer: FeatureSealer;
  readonly matching: Matching;
  readonly matcher: PluginSlot<'matcher'>;
  readonly lifetime: Lifetime;
}

/** Checks that this is a template under our key, and gives a copy without any padding. */
export function acceptTemplate({ sealer }: Engine, template: Uint8Array): Uint8Array {
  const { format, data } = sealer.openTemplate(template).features;
  return new Uint8Array(template.buffer, template.byteOffset, sealingBytes('template', format) + data.length).slice();
}
