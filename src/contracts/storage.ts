import type { PluginInstance } from './plugin.js';

export type StorageErrorCode = 'DATABASE_NOT_FOUND';

/** Keeps the sealed records of user databases. */
export type Storage = PluginInstance;
