import type { Lifetime } from '../container/lifetime.js';
import { RidgekitError } from '../contracts/errors.js';

/** The calls under way on one database, so that closing it loses none of them. */
export class Calls {
  readonly #name: string;
  readonly #lifetime: Lifetime;
  readonly #pending = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(name: string, lifetime: Lifetime) {
    this.#name = name;
    this.#lifetime = lifetime;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    this.#lifetime.throwIfClosed();
    if (this.#closing) throw new RidgekitError('CLOSED', `The database "${this.#name}" is closed. Open it again.`);
    const call = work();
    this.#pending.add(call);
    try {
      return await call;
    } finally {
      this.#pending.delete(call);
    }
  }

  afterPending(work: () => void | Promise<void>): Promise<void> {
    return this.run(() => Promise.allSettled(this.#pending).then(work));
  }

  /** Runs every step, also after one has failed, and rejects with the first failure. */
  close(steps: readonly (() => Promise<void>)[]): Promise<void> {
    return (this.#closing ??= Promise.allSettled(this.#pending).then(async () => {
      const failures: unknown[] = [];
      for (const step of steps) await step().catch((error: unknown) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    }));
  }
}
