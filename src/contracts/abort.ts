import { RidgekitError } from './errors.js';

/** Options of a call that waits. */
export interface Abortable {
  readonly signal?: AbortSignal;
}

/** The error with which an aborted wait rejects: `TIMEOUT` after `AbortSignal.timeout()`, otherwise `CANCELLED`. */
export function abortError(signal: AbortSignal): RidgekitError {
  const cause: unknown = signal.reason;
  if (cause instanceof RidgekitError) return cause;
  return cause instanceof Error && cause.name === 'TimeoutError'
    ? new RidgekitError('TIMEOUT', 'The time ran out. Try again, or allow more time.', { cause })
    : new RidgekitError('CANCELLED', 'The operation was cancelled.', { cause });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Settles as `work` does, or rejects as soon as the signal aborts. The work itself is not stopped. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(abortError(signal));
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
