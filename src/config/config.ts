import type { KeyInput } from '../../crypto/installation-key.js';
import { describe } from '../arguments.js';
import { RidgekitError } from '../contracts/errors.js';
import type { Plugin, PluginKind } from '../contracts/plugin.js';

/** A built-in name, a package name, a path, or the plugin itself. */
export type PluginReference<Kind extends PluginKind> = string | Plugin<Kind>;

/** A plugin alone, or under `use` with its options beside it. */
export type PluginChoice<Kind extends PluginKind> =
  PluginReference<Kind> | { readonly use?: PluginReference<Kind>; readonly [option: string]: unknown };

/** The contents of `ridgekit.config.json`, and the argument of `createSdk`. */
export interface Config {
  /** The installation key. Without it and `keyFile`, it comes from `RIDGEKIT_KEY`. */
  readonly key?: KeyInput;
  /** A text file that holds the installation key. */
  readonly keyFile?: string;
  readonly sensor?: PluginChoice<'sensor'>;
  readonly extractor?: PluginChoice<'extractor'>;
  readonly matcher?: PluginChoice<'matcher'>;
  readonly storage?: PluginChoice<'storage'>;
  /** Lets `exportMinutiae` take templates. Off by default. */
  readonly allowTemplateExport?: boolean;
  /** Where relative paths and package names start from: by default the config file's folder, or the working one. */
  readonly baseDirectory?: string;
}

export const PLUGIN_KINDS = ['sensor', 'extractor', 'matcher', 'storage'] as const;
const PATH_FIELDS = ['keyFile', 'baseDirectory'];
const FIELDS = ['key', ...PATH_FIELDS, ...PLUGIN_KINDS, 'allowTemplateExport'];

/** Checks the top level. The key and the plugins' options are checked by what reads them. */
export function checkConfig(config: unknown): asserts config is Config {
  if (!isRecord(config)) {
    throw new RidgekitError('INVALID_CONFIG', `The config must be an object, but is ${describe(config)}.`);
  }
  for (const [field, value] of Object.entries(config)) {
    if (!FIELDS.includes(field)) throw invalidConfig(field, `is unknown. The fields are: ${FIELDS.join(', ')}`);
    if (PATH_FIELDS.includes(field) && value !== undefined && (typeof value !== 'string' || !value)) {
      throw invalidConfig(field, `must be a path, but is ${describe(value)}`);
    }
  }
  if (typeof (config.allowTemplateExport ?? false) !== 'boolean') {
    throw invalidConfig('allowTemplateExport', `must be true or false, but is ${describe(config.allowTemplateExport)}`);
  }
  if (config.key !== undefined && config.keyFile !== undefined) {
    throw invalidConfig('keyFile', 'cannot stand beside "key". Keep one of them');
  }
}

export function invalidConfig(field: string, fault: string): RidgekitError {
  return new RidgekitError('INVALID_CONFIG', `Config field "${field}" ${fault}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Promise);
}
