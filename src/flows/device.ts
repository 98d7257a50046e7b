import { coded } from '../container/plugin-failure.js';
import { throwIfAborted, untilAborted } from '../contracts/abort.js';
import { RidgekitError } from '../contracts/errors.js';
import type { Sensor, SensorDevice, SensorSession } from '../contracts/sensor.js';
import type { OpenDevice } from './types.js';

/** An open sensor session, guarded so that a careless plugin or caller can neither hang a flow nor overlap calls. */
export class HeldDevice implements OpenDevice {
  readonly device: SensorDevice;
  readonly #session: SensorSession;
  readonly #onClosed: () => void;
  readonly #closing = new AbortController();
  #closed: Promise<void> | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();
  #claimed = false;

  constructor(session: SensorSession, onClosed: () => void) {
    this.device = session.device;
    this.#session = session;
    this.#onClosed = onClosed;
  }

  /** Aborts when the device is closed. */
  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  /** Takes the device for one flow, until the returned function is called. */
  claim(): () => void {
    throwIfAborted(this.closing);
    if (this.#claimed) {
      throw new RidgekitError('SENSOR_BUSY', 'Another flow is using this device. Wait for it to end, or cancel it.');
    }
    this.#claimed = true;
    return () => (this.#claimed = false);
  }

  /** Calls the session once its last call has ended: an aborted one may still be winding down. */
  call<T>(signal: AbortSignal, work: (session: SensorSession) => Promise<T>): Promise<T> {
    const result = this.#lastCall.then(() => {
      throwIfAborted(signal);
      return coded('The sensor', () => work(this.#session));
    });
    this.#lastCall = result.catch(() => {});
    return untilAborted(result, signal);
  }

  close(): Promise<void> {
    this.#closing.abort(new RidgekitError('CLOSED', 'The device has been closed. Open it again to use it.'));
    return (this.#closed ??= closeQuietly(this.#session).then(this.#onClosed));
  }
}

/** A session that arrives after the abort is closed, since nobody is left to do it. */
export async function openSession(sensor: Sensor, device: string | undefined, signal: AbortSignal) {
  throwIfAborted(signal);
  const opening = coded('The sensor', () => sensor.open({ device, signal }));
  try {
    return await untilAborted(opening, signal);
  } catch (error) {
    void opening.then(closeQuietly, () => {});
    throw error;
  }
}

/** A failure to close must not cost the caller a finished enrolment, nor hide the error that ended the flow. */
async function closeQuietly(session: SensorSession): Promise<void> {
  try {
    await session.close();
  } catch {
    // Nothing more can be done for this device.
  }
}
