import { RidgekitError } from '../contracts/errors.js';
import type { Socket } from '../protocols/link/link.js';
import type { RemoteOptions } from '../protocols/link/remote-sensor.js';
import { RemoteSensor, serverUrl } from '../protocols/link/remote-sensor.js';
import { parseSecret } from '../protocols/link/secret.js';
import type { BrowserSensor } from './capture.js';

export interface RemoteSensorOptions extends RemoteOptions {
  /** The server's pairing secret. Never the installation key, which has no place in a browser. */
  readonly secret: string;
}

/** The readers of a sensor server. */
export function createRemoteSensor(options: RemoteSensorOptions): BrowserSensor {
  const secret = parseSecret(options?.secret);
  const url = serverUrl(options.url);
  // A browser does not tell a page whether it was refused or nobody listened.
  const unreachable =
    `The sensor server at ${url.origin} cannot be reached. ` +
    `Run "ridgekit serve-sensors --allow-origin ${globalThis.origin}" on the machine that has the reader.`;
  const createSocket = (): Socket => {
    try {
      return new WebSocket(url) as Socket;
    } catch (cause) {
      const message = `The browser forbids a connection to ${url.origin}. From HTTPS, use 127.0.0.1 or wss.`;
      throw new RidgekitError('SENSOR_ACCESS_DENIED', message, { cause });
    }
  };
  return new RemoteSensor({ secret, unreachable, createSocket }, options);
}
