import { RidgekitError } from '../contracts/errors.js';

/** Gathers every reason for which a flow may have to stop into one signal. */
export class Stop {
  readonly #controller = new AbortController();
  readonly #cleanups: (() => void)[] = [];
  readonly signal = this.#controller.signal;

  /** `AbortSignal.any()` would do, but on Node 20 it leaks through signals that live long. */
  follow(source: AbortSignal | undefined): void {
    if (!source) return;
    const abort = () => this.now(source.reason);
    if (source.aborted) return abort();
    source.addEventListener('abort', abort);
    this.#cleanups.push(() => source.removeEventListener('abort', abort));
  }

  after(milliseconds: number | undefined): void {
    if (milliseconds === undefined || milliseconds === Infinity) return;
    const message = `The sensor flow did not finish within ${milliseconds} ms. Try again, or allow more time.`;
    const timer = setTimeout(() => this.now(new RidgekitError('TIMEOUT', message)), milliseconds);
    this.#cleanups.push(() => clearTimeout(timer));
  }

  now(reason?: unknown): void {
    this.#controller.abort(reason);
  }

  /** Lets go of the sources, and ends any wait that the flow has left behind. */
  dispose(): void {
    for (const cleanup of this.#cleanups) cleanup();
    this.now();
  }
}
