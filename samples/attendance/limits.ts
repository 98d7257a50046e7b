import { Queue } from './queue.js';
import { tooManyAttempts } from './refusal.js';

/** Allows so many failures in any span of so many seconds. Only time forgives one: a success does not. */
export class FailureLimit {
  readonly #most: number;
  readonly #seconds: number;
  readonly #now: () => number;
  readonly #attempts = new Queue();
  #failures: number[] = [];

  constructor(most: number, seconds: number, now = () => process.uptime()) {
    this.#most = most;
    this.#seconds = seconds;
    this.#now = now;
  }

  throwIfSpent(): void {
    const since = this.#now() - this.#seconds;
    this.#failures = this.#failures.filter((time) => time > since);
    if (this.#failures.length >= this.#most) throw tooManyAttempts(Math.ceil(this.#failures[0]! - since));
  }

  /** Attempts take turns, so that a burst gets no more tries than a patient guesser. */
  attempt<Result extends { readonly match: boolean }>(check: () => Result | Promise<Result>): Promise<Result> {
    return this.#attempts.run(async () => {
      this.throwIfSpent();
      const result = await check();
      if (!result.match) this.#failures.push(this.#now());
      return result;
    });
  }
}

/** Every client comes from loopback, so the limits go by what is guessed, and not by who guesses. */
export function createLimits() {
  const byPerson = new Map<number, FailureLimit>();
  return {
    // Short, since a queue of people waits behind it.
    kiosk: new FailureLimit(10, 60),
    signInFinger: new FailureLimit(5, 300),
    password: new FailureLimit(5, 300),
    setupCode: new FailureLimit(5, 60),
    apiToken: new FailureLimit(10, 60),
    apiFinger: new FailureLimit(20, 60),
    apiPerson(id: number): FailureLimit {
      if (!byPerson.has(id)) byPerson.set(id, new FailureLimit(5, 300));
      return byPerson.get(id)!;
    },
  };
}
