import type { HealthFinding, PluginKind, PluginKinds } from '../contracts/plugin.js';
import type { Lifetime } from './lifetime.js';
import { pluginFailure } from './plugin-failure.js';
import type { PluginSource, StartedPlugin } from './plugin-source.js';

/** Holds one SDK's plugin of one kind: started when first needed, and closed with the SDK. */
export class PluginSlot<Kind extends PluginKind> {
  readonly #kind: Kind;
  readonly #source: PluginSource<Kind>;
  readonly #lifetime: Lifetime;
  #starting: Promise<StartedPlugin<Kind>> | undefined;
  #current: PluginKinds[Kind] | undefined;

  constructor(kind: Kind, source: PluginSource<Kind>, lifetime: Lifetime) {
    this.#kind = kind;
    this.#source = source;
    this.#lifetime = lifetime;
  }

  /** The instance if it has started, which spares hot paths an await. */
  get current(): PluginKinds[Kind] | undefined {
    return this.#current;
  }

  async get(): Promise<PluginKinds[Kind]> {
    return (await this.#started()).instance;
  }

  /** Starts the plugin, and says which one runs and how it is. A failure is a finding too. */
  async health(): Promise<HealthFinding[]> {
    try {
      const { name, instance, standsInBecause } = await this.#started();
      const running: HealthFinding = standsInBecause
        ? { status: 'warning', message: `The ${this.#kind} is "${name}", as a stand-in. ${standsInBecause}` }
        : { status: 'ok', message: `The ${this.#kind} is "${name}".` };
      return [running, ...((await instance.health?.()) ?? [])];
    } catch (error) {
      return [{ status: 'error', message: pluginFailure(`The ${this.#kind}`, error).message }];
    }
  }

  async #started(): Promise<StartedPlugin<Kind>> {
    this.#lifetime.throwIfClosed();
    const started = await (this.#starting ??= this.#start());
    this.#lifetime.throwIfClosed();
    return started;
  }

  async #start(): Promise<StartedPlugin<Kind>> {
    const starting = this.#source.start().then((started) => {
      this.#lifetime.onClose(() => started.instance.close?.());
      this.#current = started.instance;
      return started;
    });
    const withdraw = this.#lifetime.onClose(() => starting.catch(() => {}));
    try {
      return await starting;
    } catch (error) {
      this.#starting = undefined; // The next call tries again: a server may have come up.
      throw error;
    } finally {
      withdraw();
    }
  }
}
