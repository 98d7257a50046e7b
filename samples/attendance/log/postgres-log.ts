import pg from 'pg';
import type { Entry, Log } from './log.js';

const COLUMNS = 'time, person_id AS "personId", name, direction';

/** A table beside Ridgekit's own, which several hosts may share. */
export class PostgresLog implements Log {
  readonly #pool: pg.Pool;
  readonly #table: string;

  private constructor(pool: pg.Pool, table: string) {
    this.#pool = pool;
    this.#table = table;
  }

  static async open({ url, schema, timeout }: { url?: string; schema: string; timeout: number }, name: string) {
    const pool = new pg.Pool({
      connectionString: url,
      connectionTimeoutMillis: timeout,
      query_timeout: timeout,
      idle_in_transaction_session_timeout: timeout,
    });
    // A lost connection would otherwise end the process. The query that needed it reports the fault.
    pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
    const table = `${pg.escapeIdentifier(schema)}.${pg.escapeIdentifier(name)}`;
    const log = new PostgresLog(pool, table);
    const create = `
      CREATE TABLE IF NOT EXISTS ${table} (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        time timestamptz NOT NULL,
        person_id integer NOT NULL,
        name text NOT NULL,
        direction text NOT NULL CHECK (direction IN ('in', 'out'))
      );
      CREATE INDEX IF NOT EXISTS ${pg.escapeIdentifier(`${name}_person`)} ON ${table} (person_id, id);
      CREATE INDEX IF NOT EXISTS ${pg.escapeIdentifier(`${name}_time`)} ON ${table} (time)`;
    await log.#holding(0, (client) => client.query(create));
    return log;
  }

  append(personId: number, next: (last: Entry | undefined) => Entry): Promise<Entry> {
    return this.#holding(personId, async (client) => {
      const latest = `SELECT ${COLUMNS} FROM ${this.#table} WHERE person_id = $1 ORDER BY id DESC LIMIT 1`;
      const [last] = (await client.query<Entry>(latest, [personId])).rows;
      const entry = next(last);
      if (entry === last) return entry;
      const insert = `INSERT INTO ${this.#table} (time, person_id, name, direction) VALUES ($1, $2, $3, $4)`;
      await client.query(insert, [entry.time, personId, entry.name, entry.direction]);
      return entry;
    });
  }

  async between(start: Date, end: Date): Promise<Entry[]> {
    const select = `SELECT ${COLUMNS} FROM ${this.#table} WHERE time >= $1 AND time < $2 ORDER BY id`;
    return (await this.#pool.query<Entry>(select, [start, end])).rows;
  }

  close(): Promise<void> {
    return this.#pool.end();
  }

  /** A transaction that waits for any other with the same lock number, on any host. */
  async #holding<T>(lock: number, work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
    const client = await this.#pool.connect();
    try {
      await client.query('BEGIN ISOLATION LEVEL READ COMMITTED');
      await client.query('SELECT pg_advisory_xact_lock(hashtext($1), $2)', [this.#table, lock]);
      const result = await work(client);
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      client.release(true); // Ending the connection rolls back.
      throw error;
    }
  }
}
