import assert from 'node:assert/strict';
import type { Store } from '../contracts/storage.js';
import { bytes, commit, text, type StorageCase } from './storage-bench.js';

const [NAME, OTHER] = ['a'.repeat(32), 'b'.repeat(32)];
const keepUntil = Date.UTC(2200, 0);
const note = (value: string) => ({ data: bytes(value), keepUntil });

const read = async (store: Store, name = NAME) => {
  const found = await store.readNote(name);
  return found && text(found.data);
};

export const NOTE_CASES: Record<string, StorageCase> = {
  async 'shares notes between read-only stores, across a reopen and a compaction'({ open }) {
    const first = await open();
    assert.equal(await read(first), undefined);
    await first.updateNote(NAME, () => note('kept'));
    await first.updateNote(OTHER, () => note('removed'));
    await first.updateNote(OTHER, () => undefined);
    await first.close();
    await (await open('writable')).compact();
    const second = await open();
    assert.deepEqual([await read(second), await read(second, OTHER)], ['kept', undefined]);
    assert.equal((await second.readNote(NAME))?.keepUntil, keepUntil);
  },

  async 'updates a note atomically among stores'({ open }) {
    const stores = [await open(), await open(), await open()];
    const count = (store: Store) => store.updateNote(NAME, (old) => note(String(Number(old ? text(old.data) : 0) + 1)));
    await Promise.all([...stores, ...stores, ...stores].map(count));
    assert.equal(await read(stores[0]!), '9');
  },

  async 'keeps a note when the change throws'({ open }) {
    const [store, failure] = [await open(), new Error('declined')];
    await store.updateNote(NAME, () => note('kept'));
    const decline = () => {
      throw failure;
    };
    await assert.rejects(store.updateNote(NAME, decline), (error) => error === failure);
    assert.equal(await read(store), 'kept');
  },

  async 'serves notes in the middle of a write, and apart from the revision'({ open }) {
    const writer = await open('writable');
    const revision = await commit(writer, '1', []);
    const after = await writer.write(revision, async () => {
      await writer.updateNote(NAME, () => note('meanwhile'));
      assert.equal(await read(writer), 'meanwhile');
      return undefined;
    });
    assert.equal(after, revision);
  },
};
