import { storageErrors, type Store, type StoredNote, type StoredUpdate } from '../../src/contracts/storage.js';
import { asBuffer, selectRecords, upsertRecords } from './records.js';
import type { Query, Server } from './server.js';

interface Place {
  readonly schema: string;
  readonly id: number;
  readonly name: string;
}

interface HeadRow {
  readonly revision: string;
  /** Removals up to this revision have been forgotten. */
  readonly horizon: string;
  readonly head: Buffer;
}

interface NoteRow {
  readonly keep_until: string;
  readonly data: Buffer | null;
}

const toNote = (row: NoteRow | undefined): StoredNote | undefined =>
  row?.data ? { data: row.data, keepUntil: Number(row.keep_until) } : undefined;

/** Writers queue for the database's row, so revisions commit in order, and asking for later ones misses nothing. */
export class PostgresStore implements Store {
  readonly #server: Server;
  readonly #place: Place;
  #writable = false;

  constructor(server: Server, place: Place) {
    this.#server = server;
    this.#place = place;
  }

  setWritable(writable: boolean) {
    this.#writable = writable;
    return Promise.resolve();
  }

  async read(since?: number): Promise<StoredUpdate> {
    const { revision, head } = await this.#head((text, values) => this.#server.read(text, values));
    if (Number(revision) === since) return { revision: since, head, records: [] };
    return this.#server.snapshot(async (query) => this.#update(query, await this.#head(query), since));
  }

  write(since: number, prepare: Parameters<Store['write']>[1]) {
    const { schema, id } = this.#place;
    return this.#exclusively(async (query, row) => {
      const changes = await prepare(await this.#update(query, row, since));
      if (!changes) return Number(row.revision);
      const revision = Number(row.revision) + 1;
      if (changes.whole) await query(`DELETE FROM ${schema}.records WHERE database = $1`, [id]);
      await upsertRecords(query, schema, { database: id, revision }, changes.records);
      await query(`UPDATE ${schema}.databases SET revision = $2, horizon = $3, head = $4 WHERE id = $1`, [
        id,
        revision,
        changes.whole ? revision : row.horizon,
        asBuffer(changes.head),
      ]);
      return revision;
    });
  }

  compact() {
    const { schema, id } = this.#place;
    return this.#exclusively(async (query) => {
      await query(`DELETE FROM ${schema}.records WHERE database = $1 AND data IS NULL`, [id]);
      await query(`UPDATE ${schema}.databases SET horizon = revision WHERE id = $1`, [id]);
    });
  }

  async readNote(name: string) {
    const { schema, id } = this.#place;
    const select = `SELECT keep_until, data FROM ${schema}.notes WHERE database = $1 AND name = $2`;
    return toNote((await this.#server.read<NoteRow>(select, [id, name]))[0]);
  }

  updateNote(name: string, change: Parameters<Store['updateNote']>[1]) {
    const { schema, id } = this.#place;
    return this.#server.transaction(async (query) => {
      // Locks the row, and first makes an empty one where there is none to lock.
      const [row] = await query<NoteRow>(
        `INSERT INTO ${schema}.notes (database, name, keep_until) VALUES ($1, $2, 0)
         ON CONFLICT (database, name) DO UPDATE SET name = excluded.name RETURNING keep_until, data`,
        [id, name],
      );
      const note = change(toNote(row));
      await query(`UPDATE ${schema}.notes SET keep_until = $3, data = $4 WHERE database = $1 AND name = $2`, [
        id,
        name,
        Math.ceil(note?.keepUntil ?? 0),
        note ? asBuffer(note.data) : null,
      ]);
      await query(
        `DELETE FROM ${schema}.notes WHERE database = $1 AND name IN (
           SELECT name FROM ${schema}.notes WHERE database = $1 AND keep_until < $2 LIMIT 64 FOR UPDATE SKIP LOCKED)`,
        [id, Date.now()],
      );
    });
  }

  close() {
    return this.#server.close();
  }

  async #exclusively<T>(work: (query: Query, row: HeadRow) => Promise<T>): Promise<T> {
    if (!this.#writable) throw storageErrors.readOnly(this.#place.name);
    // This kind of lock leaves notes free to refer to the row.
    return this.#server.transaction(async (query) => work(query, await this.#head(query, 'FOR NO KEY UPDATE')));
  }

  async #head(query: Query, lock = ''): Promise<HeadRow> {
    const { schema, id, name } = this.#place;
    const select = `SELECT revision, horizon, head FROM ${schema}.databases WHERE id = $1 ${lock}`;
    const [row] = await query<HeadRow>(select, [id]);
    if (!row) throw storageErrors.notFound(name, `in the schema ${schema} any more`);
    return row;
  }

  async #update(query: Query, row: HeadRow, since = -1): Promise<StoredUpdate> {
    const revision = Number(row.revision);
    if (since === revision) return { revision, head: row.head, records: [] };
    const whole = since < Number(row.horizon) || since > revision;
    const records = await selectRecords(query, this.#place.schema, this.#place.id, whole ? undefined : since);
    return { revision, head: row.head, records, whole };
  }
}
