import type { FeatureSealer } from '../../crypto/feature-sealer.js';
import { checkCount, checkOptions, invalidArgument } from '../arguments.js';
import type { Lifetime } from '../container/lifetime.js';
import { coded } from '../container/plugin-failure.js';
import { type Abortable, untilAborted } from '../contracts/abort.js';
import type { Features, Matcher } from '../contracts/engine.js';
import { RidgekitError } from '../contracts/errors.js';
import { checkFormat, MATCHER } from './checked-matcher.js';
import { type LevelOptions, thresholdOf } from './level.js';
import { createLoopIndex } from './loop-index.js';
import { type Candidate, NamedIndex } from './named-index.js';

export interface IdentifyOptions extends LevelOptions, Abortable {
  /** The most candidates to give: by default 10. */
  readonly limit?: number;
}

/** Templates held in memory for searching. They can be changed while searches run. */
export interface Gallery {
  readonly size: number;
  /** Refuses an id that is taken: give each finger of a person an id of its own. */
  add(id: string, template: Uint8Array): Promise<void>;
  /** Swaps a template without a moment in which a search misses the id. False if there is no such id. */
  replace(id: string, template: Uint8Array): Promise<boolean>;
  /** False if there is no such id. No search returns the id afterwards, not even one that began earlier. */
  remove(id: string): Promise<boolean>;
  /** The matches, best first. The level holds for the whole search, so the threshold rises with `size`. */
  identify(sample: Uint8Array, options?: IdentifyOptions): Promise<Candidate[]>;
  /** Frees the memory. Closing the SDK does so too. */
  close(): Promise<void>;
}

const DEFAULT_LIMIT = 10;

export function readIdentifyOptions({ falseAcceptRate, limit = DEFAULT_LIMIT }: IdentifyOptions) {
  return { threshold: thresholdOf(falseAcceptRate), limit: checkCount('limit', limit) };
}

export class IndexedGallery implements Gallery {
  readonly #index: NamedIndex;
  readonly #matcher: Matcher;
  readonly #sealer: FeatureSealer;
  readonly #lifetime: Lifetime;
  readonly #withdraw: () => void;
  #closing: Promise<void> | undefined;

  private constructor(index: NamedIndex, matcher: Matcher, sealer: FeatureSealer, lifetime: Lifetime) {
    this.#index = index;
    this.#matcher = matcher;
    this.#sealer = sealer;
    this.#lifetime = lifetime;
    this.#withdraw = lifetime.onClose(() => this.close());
  }

  static async create(matcher: Matcher, sealer: FeatureSealer, lifetime: Lifetime): Promise<IndexedGallery> {
    const index = await coded(MATCHER, () => matcher.createIndex?.() ?? createLoopIndex(matcher));
    if (lifetime.signal.aborted) await index.close();
    lifetime.throwIfClosed();
    return new IndexedGallery(new NamedIndex(index), matcher, sealer, lifetime);
  }

  get size(): number {
    return this.#index.size;
  }

  async add(id: string, template: Uint8Array): Promise<void> {
    this.#checkId(id);
    if (await coded(MATCHER, () => this.#index.add(id, this.#featuresOf(template)))) return;
    throw new RidgekitError('INVALID_ARGUMENT', 'The gallery has this id already. Use another, or call replace.');
  }

  async replace(id: string, template: Uint8Array): Promise<boolean> {
    this.#checkId(id);
    return coded(MATCHER, () => this.#index.replace(id, this.#featuresOf(template)));
  }

  async remove(id: string): Promise<boolean> {
    this.#checkId(id);
    return coded(MATCHER, () => this.#index.remove(id));
  }

  async identify(sample: Uint8Array, options: IdentifyOptions = {}): Promise<Candidate[]> {
    this.#throwIfClosed();
    return this.search(this.#sealer.openSample(sample, 'verification').features, options);
  }

  /** For the core, which also searches with features that are limited to enrolment. */
  async search(probe: Features, options: IdentifyOptions): Promise<Candidate[]> {
    this.#throwIfClosed();
    checkOptions(options);
    const { threshold, limit } = readIdentifyOptions(options);
    checkFormat(this.#matcher, probe);
    return coded(MATCHER, () => untilAborted(this.#index.search(probe, threshold, limit), options.signal));
  }

  close(): Promise<void> {
    return (this.#closing ??= coded(MATCHER, () => this.#index.close()).finally(this.#withdraw));
  }

  #featuresOf(template: Uint8Array): Features {
    const { features } = this.#sealer.openTemplate(template);
    checkFormat(this.#matcher, features);
    return features;
  }

  #checkId(id: unknown): void {
    this.#throwIfClosed();
    if (typeof id !== 'string' || !id) throw invalidArgument('id', 'a string that is not empty', id);
  }

  #throwIfClosed(): void {
    this.#lifetime.throwIfClosed();
    if (this.#closing) throw new RidgekitError('CLOSED', 'The gallery is closed. Make a new one with createGallery.');
  }
}
