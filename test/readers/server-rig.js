import remote from '../../dist/plugins/sensor-remote/index.js';
import { startSensorServer } from '../../dist/src/sensor-server/server.js';
import { rig } from './rig.js';

export const SECRET = '5e'.repeat(32);

/** A sensor server on a free loopback port, with an emulated reader. */
export async function serverRig({ sensorOptions, ...serverOptions } = {}) {
  const { reader, bus, sensor } = await rig({ options: { raw: true, halfTurn: false, ...sensorOptions } });
  const log = [];
  const start = (port) =>
    startSensorServer(sensor, { secret: SECRET, port, log: (line) => log.push(line), ...serverOptions });
  let server = await start(0);
  const { url } = server;
  const clients = [];
  return {
    reader,
    bus,
    url,
    log,
    async client(options) {
      const client = await remote.create({ url, secret: SECRET, ...options }, { baseDirectory: '.' });
      clients.push(client);
      return client;
    },
    stop: () => server.close(),
    restart: async () => (server = await start(Number(new URL(url).port))),
    async close() {
      await Promise.all(clients.map((client) => client.close()));
      await server.close();
      await sensor.close();
    },
  };
}
