import type { Abortable } from '../../contracts/abort.js';
import { throwIfAborted } from '../../contracts/abort.js';
import { RidgekitError } from '../../contracts/errors.js';
import type { DeviceEvent, Sensor, SensorDevice, SensorSession } from '../../contracts/sensor.js';
import { DeviceListeners } from '../listeners.js';
import { readerInUse, sensorClosed } from '../sensor-errors.js';
import { ignore, withSignals } from '../waiting.js';
import type { Entry } from './catalogue.js';
import { Catalogue } from './catalogue.js';
import { areValidCorners, CORNERS_RULE } from './corners.js';
import type { DriverOptions } from './session.js';
import { UareuSession } from './session.js';
import type { Timing } from './timing.js';
import { TIMING } from './timing.js';
import type { UsbBus } from './usb.js';

export interface UareuOptions extends DriverOptions {
  /** The id of the reader to use where a call names none. Without it, that is the first in the list. */
  readonly device?: string;
}

/** The U.are.U and Microsoft readers on a bus. */
export class UareuSensor implements Sensor {
  readonly #bus: UsbBus;
  readonly #options: UareuOptions;
  readonly #timing: Timing;
  readonly #catalogue: Catalogue;
  readonly #listeners = new DeviceListeners(() => this.#watchBus());
  readonly #sessions = new Map<Entry, Promise<UareuSession>>();
  /** Opens that were aborted or failed, until they have let go of their reader. */
  readonly #windingDown = new Map<Entry, Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor(bus: UsbBus, options: UareuOptions = {}, timing = TIMING) {
    if (options.corners && !areValidCorners(options.corners)) {
      throw new RidgekitError('INVALID_CONFIG', `In the option "corners", ${CORNERS_RULE}.`);
    }
    this.#bus = bus;
    this.#options = options;
    this.#timing = timing;
    this.#catalogue = new Catalogue(bus, options);
  }

  /** The default reader comes first. */
  async list(): Promise<SensorDevice[]> {
    const devices = (await this.#catalogue.attached()).map((entry) => entry.device);
    const rank = ({ id, unsupported }: SensorDevice) => (id === this.#options.device ? 0 : unsupported ? 2 : 1);
    return devices.sort((a, b) => rank(a) - rank(b));
  }

  open({ device = this.#options.device, signal }: Abortable & { device?: string } = {}): Promise<SensorSession> {
    return withSignals([this.#closing.signal, signal], async (stop) => {
      throwIfAborted(stop);
      const entry = await this.#choose(device);
      await this.#windingDown.get(entry);
      throwIfAborted(stop);
      if (this.#sessions.has(entry)) throw readerInUse();
      const starting = this.#start(entry, stop);
      this.#sessions.set(entry, starting);
      // A flow gives up on an aborted open at once, and its retry must not find the reader busy.
      const windDown = () => this.#windingDown.set(entry, starting.catch(ignore));
      stop.addEventListener('abort', windDown);
      try {
        return await starting;
      } catch (error) {
        if (this.#sessions.get(entry) === starting) this.#sessions.delete(entry);
        throw error;
      } finally {
        this.#windingDown.delete(entry);
      }
    });
  }

  watch(listener: (event: DeviceEvent) => void): () => void {
    return this.#closing.signal.aborted ? ignore : this.#listeners.add(listener);
  }

  async close(): Promise<void> {
    this.#closing.abort(sensorClosed());
    this.#listeners.clear();
    await Promise.all([...this.#sessions.values()].map((opened) => opened.then((session) => session.close(), ignore)));
  }

  async #choose(id: string | undefined): Promise<Entry> {
    const entries = await this.#catalogue.attached();
    const entry =
      id === undefined
        ? (entries.find(({ model }) => !model.unsupported) ?? entries[0])
        : entries.find(({ device }) => device.id === id);
    if (entry?.model.unsupported) {
      const { name, unsupported } = entry.model;
      throw new RidgekitError('SENSOR_UNSUPPORTED', `The ${name} is not supported. ${unsupported}`);
    }
    if (entry) return entry;
    const ids = entries.map(({ device }) => device.id).join(', ');
    throw new RidgekitError(
      'SENSOR_NOT_FOUND',
      ids
        ? `No reader has the id ${JSON.stringify(id)}. Plug it in, or choose one of: ${ids}.`
        : `No U.are.U or Microsoft fingerprint reader was found. ${this.#bus.notFoundRemedy}`,
    );
  }

  async #start(entry: Entry, signal: AbortSignal): Promise<UareuSession> {
    const session = new UareuSession(await entry.usb.connect(), {
      model: entry.model,
      finger: entry.finger,
      options: this.#options,
      timing: this.#timing,
      describe: () => entry.device,
      isAttached: async () => (await this.#bus.devices()).includes(entry.usb),
      onPoweredUp: (versions) => (entry.device = { ...entry.device, ...versions }),
      onClosed: () => this.#sessions.delete(entry),
    });
    try {
      await session.start({ signal });
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  #watchBus(): () => void {
    // A reader's serial number cannot be read once it has gone.
    this.#catalogue.attached().catch(ignore);
    return this.#bus.watch((type, usb) => {
      this.#catalogue
        .entryOf(usb)
        .then((entry) => entry && this.#listeners.emit({ type, device: entry.device }), ignore);
    });
  }
}
