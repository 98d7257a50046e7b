import { throwIfAborted, untilAborted } from '../contracts/abort.js';
import type { Image } from '../contracts/image.js';
import { adviceFor } from './advice.js';
import type { HeldDevice } from './device.js';
import type { CapturedSample, Extract, FlowOptions, FlowStep } from './types.js';

/** Milliseconds. A sensor that needs longer to report itself empty probably has a finger on it. */
const LEFTOVER_FINGER_DELAY = 300;

/** The touches of one flow: asks for them, tells the listener, and sees that the finger leaves in between. */
export class Touches {
  readonly #held: HeldDevice;
  readonly #signal: AbortSignal;
  readonly #needed: number;
  readonly #onEvent: FlowOptions['onEvent'];
  #done = 0;
  #captured = false;

  constructor(held: HeldDevice, signal: AbortSignal, needed: number, onEvent: FlowOptions['onEvent']) {
    this.#held = held;
    this.#signal = signal;
    this.#needed = needed;
    this.#onEvent = onEvent;
  }

  /** The picture of the next touch, whatever its quality. */
  async image(): Promise<Image> {
    await (this.#captured ? this.lift() : this.#clearLeftoverFinger());
    await this.#emit({ type: 'waiting' });
    const image = await this.#capture();
    this.#captured = true;
    await this.#emit({ type: 'captured', image });
    return image;
  }

  /** Asks until a touch has no quality problem. */
  async sample(extract: Extract): Promise<CapturedSample> {
    for (;;) {
      const image = await this.image();
      const { sample, quality } = await this.compute(() => extract(image));
      const { problem } = quality;
      if (problem === undefined) {
        this.#done++;
        await this.#emit({ type: 'accepted', image, quality });
        return { sample, quality, image };
      }
      await this.#emit({ type: 'poor', image, quality, problem, advice: adviceFor(problem) });
    }
  }

  async lift(): Promise<void> {
    await this.#emit({ type: 'lift' });
    await this.#waitForLift();
    await this.#emit({ type: 'lifted' });
  }

  /** Runs work that cannot be interrupted, without making a cancel wait for it. */
  async compute<T>(work: () => T | Promise<T>): Promise<T> {
    throwIfAborted(this.#signal);
    return untilAborted(Promise.resolve(work()), this.#signal);
  }

  /** The finger of an earlier flow must not count again. Only if it is still there is the person asked to lift it. */
  async #clearLeftoverFinger(): Promise<void> {
    const lifted = this.#waitForLift();
    let timer: NodeJS.Timeout | undefined;
    const slow = new Promise<true>((resolve) => (timer = setTimeout(resolve, LEFTOVER_FINGER_DELAY, true)));
    if (!(await Promise.race([lifted, slow]).finally(() => clearTimeout(timer)))) return;
    await this.#emit({ type: 'lift' });
    await lifted;
    await this.#emit({ type: 'lifted' });
  }

  #waitForLift(): Promise<void> {
    const signal = this.#signal;
    return this.#held.call(signal, (session) => session.waitForLift({ signal }));
  }

  /** The sensor takes the picture while the listener hears of the touch. */
  async #capture(): Promise<Image> {
    const signal = this.#signal;
    let onTouch!: () => void;
    const touched = new Promise<void>((resolve) => (onTouch = resolve));
    const image = this.#held.call(signal, (session) => session.capture({ signal, onTouch }));
    await Promise.race([touched, image]);
    await this.#emit({ type: 'touched' });
    return image;
  }

  async #emit(step: FlowStep): Promise<void> {
    const event = { ...step, device: this.#held.device, done: this.#done, needed: this.#needed };
    await this.compute(() => this.#onEvent?.(event));
    throwIfAborted(this.#signal);
  }
}
