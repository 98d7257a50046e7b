import { setMaxListeners } from 'node:events';
import { RidgekitError } from '../contracts/errors.js';
import { pluginFailure } from './plugin-failure.js';

type Closer = () => unknown;

/** The time from `createSdk` to `close`, and what has to be closed then. */
export class Lifetime {
  readonly #controller = new AbortController();
  readonly #closers = new Set<Closer>();
  #closing: Promise<void> | undefined;

  constructor() {
    setMaxListeners(0, this.signal);
  }

  /** Aborts with `CLOSED` as closing begins. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  throwIfClosed(): void {
    if (this.#closing) throw closedError();
  }

  /** Closers run in reverse order, one after the other. The returned function withdraws this one, if it has not run. */
  onClose(closer: Closer): () => boolean {
    this.#closers.add(closer);
    return () => this.#closers.delete(closer);
  }

  /** Runs `first` and then every closer, also after one has failed, and rejects with the first failure. */
  close(first: Closer): Promise<void> {
    if (!this.#closing) {
      this.onClose(first);
      this.#closing = Promise.resolve().then(() => this.#runClosers());
      this.#controller.abort(closedError());
    }
    return this.#closing;
  }

  async #runClosers(): Promise<void> {
    const failures: unknown[] = [];
    // A plugin that was still starting adds its closer meanwhile.
    for (let closer; (closer = [...this.#closers].at(-1));) {
      this.#closers.delete(closer);
      try {
        await closer();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw pluginFailure('Closing a plugin', failures[0]);
  }
}

function closedError(): RidgekitError {
  return new RidgekitError('CLOSED', 'The SDK is closed. Make a new one with createSdk.');
}
