// What follows the header: entries of an 8-byte id, a 4-byte length and the record. Length 0 removes the record.
import { createHash, type Hash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import type { StoredRecord, StoredTable } from '../../src/contracts/storage.js';
import { readAt, writeAt } from './disk.js';
import { HEADER_BYTES, type Extent } from './header.js';

const PREFIX_BYTES = 12;
// Small enough that hashing one keeps the event loop waiting for only a few milliseconds.
const CHUNK_BYTES = 1 << 20;

/** A place between entries, with the running hash of all before it, so that nothing is hashed twice. */
export interface Position {
  readonly end: number;
  readonly hasher: Hash;
}

export const startOfBody = (): Position => ({ end: HEADER_BYTES, hasher: createHash('sha256') });

export const extentOf = ({ end, hasher }: Position): Extent => ({ end, hash: hasher.copy().digest() });

function* encode(table: StoredTable, records: readonly StoredRecord[]): Generator<Buffer> {
  let parts: Uint8Array[] = [];
  let size = 0;
  for (const { id, data = new Uint8Array() } of records.filter((record) => record.table === table)) {
    const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
    prefix.writeBigUInt64LE(BigInt(id));
    prefix.writeUInt32LE(data.length, 8);
    parts.push(prefix, data);
    size += PREFIX_BYTES + data.length;
    if (size < CHUNK_BYTES) continue;
    yield Buffer.concat(parts);
    [parts, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(parts);
}

/** Writes those of the records that belong to the table. */
export async function writeEntries(
  file: FileHandle,
  table: StoredTable,
  from: Position,
  records: readonly StoredRecord[],
): Promise<Position> {
  const hasher = from.hasher.copy();
  let end = from.end;
  for (const chunk of encode(table, records)) {
    await writeAt(file, end, chunk);
    hasher.update(chunk);
    end += chunk.length;
  }
  return { end, hasher };
}

/** The last entry for each id between two places; `undefined` if the bytes are not those that `to` stands for. */
export async function readEntries(file: FileHandle, table: StoredTable, from: Position, to: Extent) {
  const hasher = from.hasher.copy();
  const latest = new Map<number, StoredRecord>();
  let end = from.end;
  for (let needed = PREFIX_BYTES; end < to.end;) {
    if (needed > to.end - end) return undefined;
    const chunk = await readAt(file, end, Math.min(Math.max(needed, CHUNK_BYTES), to.end - end));
    if (chunk.length < needed) return undefined;
    let at = 0;
    for (;;) {
      needed = PREFIX_BYTES + (at + PREFIX_BYTES <= chunk.length ? chunk.readUInt32LE(at + 8) : 0);
      if (at + needed > chunk.length) break;
      const id = chunk.readUInt32LE(at) + chunk.readUInt32LE(at + 4) * 2 ** 32;
      const data = chunk.subarray(at + PREFIX_BYTES, at + needed);
      latest.set(id, data.length > 0 ? { table, id, data } : { table, id });
      at += needed;
    }
    hasher.update(chunk.subarray(0, at));
    end += at;
  }
  const position: Position = { end, hasher };
  return end === to.end && extentOf(position).hash.equals(to.hash) ? { position, records: latest.values() } : undefined;
}
