import assert from 'node:assert/strict';
import type { Storage, Store, StoredRecord, StoredTable, StoredUpdate } from '../contracts/storage.js';

/** What a case works on: a new database with one record, and stores of it that are closed afterwards. */
export interface StorageBench {
  readonly storage: Storage;
  readonly name: string;
  readonly open: (mode?: 'writable') => Promise<Store>;
}

export type StorageCase = (bench: StorageBench) => Promise<void>;

export const bytes = (value: string) => new TextEncoder().encode(value);
export const text = (value: Uint8Array) => new TextDecoder().decode(value);

export const record = (table: StoredTable, id: number, value?: string): StoredRecord =>
  value === undefined ? { table, id } : { table, id, data: bytes(value) };

export async function commit(store: Store, head: string, records: StoredRecord[]): Promise<number> {
  return store.write((await store.read()).revision, () => Promise.resolve({ head: bytes(head), records }));
}

/** Follows a store as the SDK does, with the bytes as text. */
export class Mirror {
  revision: number | undefined;
  #contents: Record<string, string> = {};

  async follow(store: Store): Promise<this> {
    return this.apply(await store.read(this.revision));
  }

  apply({ revision, head, records, whole }: StoredUpdate): this {
    assert.ok(whole === true || this.revision !== undefined, 'A read without a revision must give the whole.');
    const places = records.map(({ table, id }) => `${table} ${id}`);
    assert.equal(new Set(places).size, places.length, 'An update must hold each record at most once.');
    if (whole) this.#contents = {};
    for (const [index, { data }] of records.entries()) {
      if (data) this.#contents[places[index]!] = text(data);
      else delete this.#contents[places[index]!];
    }
    this.#contents.head = text(head);
    this.revision = revision;
    return this;
  }

  contents(): Record<string, string> {
    return { ...this.#contents };
  }
}
