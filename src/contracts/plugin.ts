import type { Extractor, Matcher } from './engine.js';
import type { Sensor } from './sensor.js';
import type { Storage } from './storage.js';

/** What a plugin of each kind creates. */
export interface PluginKinds {
  sensor: Sensor;
  extractor: Extractor;
  matcher: Matcher;
  storage: Storage;
}

export type PluginKind = keyof PluginKinds;

/** The default export of a plugin module. */
export interface Plugin<Kind extends PluginKind = PluginKind, Options = unknown> {
  readonly kind: Kind;
  readonly name: string;
  /** Checks the options and fills in their defaults. A plugin without one takes no options. */
  readonly options?: OptionsSchema<Options>;
  /** Called once for each SDK, when the plugin is first needed. */
  create(options: Options, context: PluginContext): PluginKinds[Kind] | Promise<PluginKinds[Kind]>;
}

export interface PluginContext {
  /** The folder that relative paths start from: that of the config file, or else the working directory. */
  readonly baseDirectory: string;
}

/** The part of the Standard Schema interface that Ridgekit uses. Schemas of zod, valibot and ArkType fit it. */
export interface OptionsSchema<Options> {
  readonly '~standard': {
    validate(value: unknown): OptionsResult<Options> | Promise<OptionsResult<Options>>;
  };
}

type OptionsResult<Options> =
  { readonly value: Options; readonly issues?: undefined } | { readonly issues: readonly OptionsIssue[] };

interface OptionsIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** One line of `ridgekit doctor`. */
export interface HealthFinding {
  readonly status: 'ok' | 'warning' | 'error';
  readonly message: string;
  /** What the user can do about it. */
  readonly remedy?: string;
}

/** What the instances of every kind may offer. */
export interface PluginInstance {
  health?(): Promise<readonly HealthFinding[]>;
  /** Frees everything that would keep the process alive. */
  close?(): void | Promise<void>;
}
