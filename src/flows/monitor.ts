import { setTimeout as sleep } from 'node:timers/promises';
import { RidgekitError } from '../contracts/errors.js';
import type { Image } from '../contracts/image.js';

/** Two enrolments' worth. While so many wait, no more are taken. */
const MAX_WAITING = 8;
/** Milliseconds. Whoever touched longer ago has left, and their finger must not let the next person in. */
const MAX_AGE = 30_000;
/** Milliseconds before another try, after a fault or with a full queue. */
const RETRY_DELAY = 250;

type Listener = (image: Image) => unknown;
/** Takes one touch, and gives its picture to `keep` even if the signal aborts at that moment. */
type Capture = (signal: AbortSignal, keep: (image: Image) => void) => Promise<void>;

/** Takes touches while someone listens and no flow has the device, and keeps them for the next flow. */
export class Monitor {
  readonly #capture: Capture;
  readonly #listeners = new Set<{ readonly listener: Listener }>();
  #waiting: { readonly image: Image; readonly at: number }[] = [];
  #running: AbortController | undefined;
  #paused = false;

  constructor(capture: Capture) {
    this.#capture = capture;
  }

  listen(listener: Listener): () => void {
    const entry = { listener };
    this.#listeners.add(entry);
    this.#update();
    return () => {
      this.#listeners.delete(entry);
      this.#update();
    };
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    this.#update();
  }

  /** The oldest waiting picture. */
  take(): Image | undefined {
    return this.#fresh().shift()?.image;
  }

  flush(): void {
    this.#waiting = [];
  }

  close(): void {
    this.#listeners.clear();
    this.#update();
    this.flush();
  }

  /** By the wall clock, which also runs while the machine sleeps. */
  #fresh() {
    return (this.#waiting = this.#waiting.filter(({ at }) => Math.abs(Date.now() - at) < MAX_AGE));
  }

  #update(): void {
    if (this.#paused || this.#listeners.size === 0) {
      this.#running?.abort();
      this.#running = undefined;
    } else if (!this.#running) {
      this.#running = new AbortController();
      void this.#run(this.#running.signal);
    }
  }

  async #run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const captured = this.#fresh().length < MAX_WAITING && (await this.#tryCapture(signal));
      await sleep(captured ? 0 : RETRY_DELAY, undefined, { signal }).catch(() => {});
    }
  }

  /** A fault that lasts is reported by the next flow. */
  #tryCapture(signal: AbortSignal): Promise<boolean> {
    return this.#capture(signal, (image) => this.#keep(image)).then(
      () => true,
      () => false,
    );
  }

  #keep(image: Image): void {
    this.#waiting.push({ image, at: Date.now() });
    for (const { listener } of [...this.#listeners]) void tell(listener, image);
  }
}

/** One listener's fault must not cost the others their event. */
async function tell(listener: Listener, image: Image): Promise<void> {
  try {
    await listener(image);
  } catch (cause) {
    console.error(new RidgekitError('PLUGIN_FAILED', 'A listener for waiting pictures threw.', { cause }));
  }
}
