import type { Sdk } from '../../src/index.js';
import { FT_ERR_NO_DEVICE_CONNECTED } from '../codes.js';
import { Level } from '../core/level.js';
import { Module } from '../core/module.js';
import { Failure } from '../core/result.js';
import { Connection } from './connection.js';
import type { UiLink } from './ui-link.js';

const disconnected = () => new Failure(FT_ERR_NO_DEVICE_CONNECTED, 'The device was disconnected during the call.');

export class Context {
  readonly level = new Level();
  link: UiLink | undefined;
  #connection: Connection | undefined;
  #closed: Failure | undefined;

  get connection(): Connection {
    if (this.#connection) return this.#connection;
    throw new Failure(FT_ERR_NO_DEVICE_CONNECTED, 'The context has no device. Call FT_connectDevice first.');
  }

  /** A failure leaves the former connection as it was, and so does connecting to the same device. */
  async connect(sdk: Sdk, deviceId: string | undefined): Promise<void> {
    const opened = await Connection.open(sdk, deviceId);
    const former = this.#connection;
    if (!this.#closed && opened.held !== former?.held) this.#connection = opened;
    await (this.#connection === opened ? former : opened)?.close(disconnected());
    if (this.#closed) throw this.#closed;
  }

  async disconnect(why = disconnected()): Promise<void> {
    const { connection } = this;
    this.#connection = undefined;
    await connection.close(why);
  }

  async close(why: Failure): Promise<void> {
    this.#closed = why;
    if (this.#connection) await this.disconnect(why);
  }
}

export const ft = new Module<Context>('FT', (context, why) => context.close(why));
