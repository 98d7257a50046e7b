/** Shares the one reader. The kiosk has it whenever nobody is enrolling or signing in. */
export class Reader {
  #holder: { readonly stop: AbortController; readonly ended: Promise<unknown> } | undefined;

  get inUse(): boolean {
    return this.#holder !== undefined;
  }

  /** Waits for its turn. */
  async share<T>(signal: AbortSignal, flow: (signal: AbortSignal) => Promise<T>): Promise<T> {
    while (this.#holder) await this.#holder.ended;
    return this.#hold(signal, flow);
  }

  /** Cancels whichever flow has the reader, so that a touch never goes to a page that somebody has walked away from. */
  async take<T>(signal: AbortSignal, flow: (signal: AbortSignal) => Promise<T>): Promise<T> {
    while (this.#holder) {
      this.#holder.stop.abort();
      await this.#holder.ended;
    }
    return this.#hold(signal, flow);
  }

  #hold<T>(signal: AbortSignal, flow: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const stop = new AbortController();
    const result = flow(AbortSignal.any([signal, stop.signal])).finally(() => (this.#holder = undefined));
    this.#holder = { stop, ended: result.catch(() => {}) };
    return result;
  }
}
