import { RidgekitError } from '../contracts/errors.js';
import type { DeviceEvent } from '../contracts/sensor.js';

/** Those who watch a sensor. The source of events runs only while there is one. */
export class DeviceListeners {
  readonly #entries = new Set<{ readonly listener: (event: DeviceEvent) => void }>();
  readonly #start: () => () => void;
  #stop: (() => void) | undefined;

  /** `start` gives the function that stops the source. */
  constructor(start: () => () => void) {
    this.#start = start;
  }

  add(listener: (event: DeviceEvent) => void): () => void {
    const entry = { listener };
    this.#stop ??= this.#start();
    this.#entries.add(entry);
    return () => {
      this.#entries.delete(entry);
      if (this.#entries.size === 0) this.clear();
    };
  }

  emit(event: DeviceEvent): void {
    for (const { listener } of this.#entries) {
      try {
        listener(event);
      } catch (error) {
        // One listener's fault must not cost the others their event.
        console.error(new RidgekitError('PLUGIN_FAILED', 'A listener for device events threw.', { cause: error }));
      }
    }
  }

  clear(): void {
    this.#entries.clear();
    this.#stop?.();
    this.#stop = undefined;
  }
}
