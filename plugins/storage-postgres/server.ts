import type { Pool, PoolClient } from 'pg';
import { RidgekitError } from '../../src/contracts/errors.js';

export type Query = <Row = never>(text: string, values?: readonly unknown[]) => Promise<Row[]>;

export interface ServerOptions {
  readonly url: string | undefined;
  readonly timeout: number;
  /** A statement that every new connection runs first. */
  readonly onConnect: string | undefined;
}

const POOL_SIZE = 4;
// SQLSTATE: a connection lost or refused, a shutdown, a time limit, a login refused, no such database.
const UNREACHABLE = /^(08|57|28|3D|53300|25P03)/;
export const LOCK_TIMED_OUT = '55P03';

export const sqlState = (error: unknown) => ((error as Error).cause as { code?: string } | undefined)?.code;

function coded(cause: unknown): RidgekitError {
  const { message, code = '', severity } = cause as Error & { code?: string; severity?: string };
  const [kind, text] =
    code === LOCK_TIMED_OUT
      ? (['DATABASE_LOCKED', 'Another host has held the database for too long. Try again.'] as const)
      : !severity || UNREACHABLE.test(code)
        ? ([
            'STORAGE_UNREACHABLE',
            `PostgreSQL cannot be reached (${message || code}). Check that it runs, and the storage option "url".`,
          ] as const)
        : (['IO', `PostgreSQL refused a statement (${message}). Check the account's rights and the disk.`] as const);
  // The driver's own error is left out, as it may quote the connection string with its password.
  return new RidgekitError(kind, text, { cause: { code } });
}

/** A few connections, made as they are needed, so that a restart of the server heals by itself. */
export class Server {
  readonly #pool: Pool;
  readonly #options: ServerOptions;
  readonly #known = new WeakSet<PoolClient>();

  constructor(PoolClass: typeof Pool, options: ServerOptions) {
    this.#options = options;
    this.#pool = new PoolClass({
      connectionString: options.url,
      max: POOL_SIZE,
      min: 1,
      allowExitOnIdle: true,
      keepAlive: true,
      connectionTimeoutMillis: options.timeout,
      // Later than the server's own limit on waiting for a lock, whose error says more.
      query_timeout: options.timeout * 1.5,
      fallback_application_name: 'ridgekit',
    });
    // The pool drops a connection that breaks while idle, and the next statement makes another.
    this.#pool.on('error', () => {});
  }

  /** One statement that is safe to run twice. */
  async read<Row>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    const { client, rows } = await this.#start<Row>(text, values);
    client.release();
    return rows;
  }

  /** Sees one state of the tables throughout. */
  snapshot<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.#within('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', work);
  }

  transaction<T>(work: (query: Query) => Promise<T>, lockTimeout = this.#options.timeout): Promise<T> {
    const begin = [
      'BEGIN ISOLATION LEVEL READ COMMITTED',
      `SET LOCAL lock_timeout = ${lockTimeout}`,
      // A host that vanishes in the middle of a change must not hold up the others for good.
      `SET LOCAL idle_in_transaction_session_timeout = ${this.#options.timeout * 4}`,
      "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'",
    ];
    return this.#within(begin.join(';'), work);
  }

  async close(): Promise<void> {
    if (!this.#pool.ending) await this.#pool.end();
  }

  async #within<T>(begin: string, work: (query: Query) => Promise<T>): Promise<T> {
    const { client } = await this.#start(begin);
    let broken = false;
    try {
      const result = await work((text, values) => run(client, text, values));
      await run(client, 'COMMIT');
      return result;
    } catch (error) {
      broken = error instanceof RidgekitError && error.code === 'STORAGE_UNREACHABLE';
      if (!broken) await client.query('ROLLBACK').catch(() => (broken = true));
      throw error;
    } finally {
      client.release(broken);
    }
  }

  /** Runs a first statement. A pooled connection may have died unnoticed, and then the next one is tried. */
  async #start<Row>(text: string, values?: readonly unknown[]): Promise<{ client: PoolClient; rows: Row[] }> {
    for (;;) {
      let client: PoolClient;
      try {
        client = await this.#pool.connect();
      } catch (cause) {
        throw coded(cause);
      }
      const fresh = !this.#known.has(client);
      try {
        if (fresh) {
          // A connection that breaks while in use fails its statement too, and is dealt with there.
          this.#known.add(client.on('error', () => {}));
          if (this.#options.onConnect) await run(client, this.#options.onConnect);
        }
        return { client, rows: await run<Row>(client, text, values) };
      } catch (error) {
        client.release(true);
        if (fresh || (error as RidgekitError).code !== 'STORAGE_UNREACHABLE') throw error;
      }
    }
  }
}

async function run<Row>(client: PoolClient, text: string, values?: readonly unknown[]): Promise<Row[]> {
  try {
    return (await client.query(text, values && [...values])).rows as Row[];
  } catch (cause) {
    throw coded(cause);
  }
}
