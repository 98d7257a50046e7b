import 'reflect-metadata';
import { resolve } from 'node:path';
import { container as root, type DependencyContainer, type InjectionToken, instanceCachingFactory } from 'tsyringe';
import { FeatureSealer } from '../../crypto/feature-sealer.js';
import type { InstallationKey } from '../../crypto/installation-key.js';
import { checkConfig, type Config, PLUGIN_KINDS } from '../config/config.js';
import { loadKey } from '../config/load-key.js';
import type { PluginKind } from '../contracts/plugin.js';
import { Databases } from '../database/databases.js';
import { Flows } from '../flows/flows.js';
import { Extraction } from '../recognition/extraction.js';
import { Matching } from '../recognition/matching.js';
import { Lifetime } from './lifetime.js';
import { PluginSlot } from './plugin-slot.js';
import { PluginSource } from './plugin-source.js';

export type Container = DependencyContainer;

export const CONFIG: InjectionToken<Config> = Symbol('config');
export const INSTALLATION_KEY: InjectionToken<InstallationKey> = Symbol('installation key');

export function slotOf<Kind extends PluginKind>(container: Container, kind: Kind): PluginSlot<Kind> {
  return container.resolve(`ridgekit.${kind}`);
}

/** Wires one SDK in a child container of its own, so that SDKs with different keys and plugins share a process. */
export async function createContainer(given: unknown): Promise<Container> {
  checkConfig(given);
  const baseDirectory = resolve(given.baseDirectory ?? '.');
  const config = { ...given, baseDirectory };
  const container = root.createChildContainer();
  const provide = <T>(token: InjectionToken<T>, create: () => T) =>
    container.register(token, { useFactory: instanceCachingFactory(create) });
  const lifetime = new Lifetime();

  for (const kind of PLUGIN_KINDS) {
    const source = new PluginSource(kind, config[kind], { baseDirectory });
    await source.check();
    provide(`ridgekit.${kind}`, () => new PluginSlot(kind, source, lifetime));
  }
  container.registerInstance(CONFIG, config);
  container.registerInstance(INSTALLATION_KEY, await loadKey(config));
  container.registerInstance(Lifetime, lifetime);
  provide(FeatureSealer, () => new FeatureSealer(container.resolve(INSTALLATION_KEY)));
  provide(Extraction, () => new Extraction(slotOf(container, 'extractor'), container.resolve(FeatureSealer)));
  provide(Matching, () => new Matching(slotOf(container, 'matcher'), container.resolve(FeatureSealer)));
  provide(Flows, () => new Flows(() => slotOf(container, 'sensor').get()));
  provide(Databases, () => {
    const [sealer, matching] = [container.resolve(FeatureSealer), container.resolve(Matching)];
    const engine = { sealer, matching, matcher: slotOf(container, 'matcher'), lifetime };
    return new Databases(engine, container.resolve(INSTALLATION_KEY), slotOf(container, 'storage'), { baseDirectory });
  });
  return container;
}
