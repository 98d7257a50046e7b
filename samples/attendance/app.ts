import { join, resolve } from 'node:path';
import { createSdk } from 'ridgekit';
import { openInstallation } from './installation.js';
import { createLimits } from './limits.js';
import { openLog } from './log/open-log.js';
import type { Options } from './options.js';
import { Queue } from './queue.js';
import { Reader } from './reader.js';
import { StoredSecret } from './secrets.js';
import { Setup } from './setup.js';

/** An administrator is signed out after this long without doing anything. */
const SESSION_SECONDS = 600;

export type App = Awaited<ReturnType<typeof openApp>>;

/** Opens all that the routes work with. */
export async function openApp(options: Options) {
  // Anyone can present a simulated finger, so that mode shares no folder, database or cookie with the real one.
  const name = options.simulated ? 'attendance_simulated' : 'attendance';
  const folder = resolve(options.data, options.simulated ? 'simulated' : '.');
  const simulator = options.simulated ? (await import('ridgekit/testing')).createSimulator() : undefined;

  const { config, madeKey } = await openInstallation(folder);
  const sdk = await createSdk(simulator ? { ...config, sensor: simulator.plugin } : config);
  try {
    // The database comes before the log, since its lock keeps a second program away from both.
    const db = await sdk.openDatabase(name, { create: true, sessionSeconds: SESSION_SECONDS });
    await db.prepare();
    const setup = await Setup.open(db);
    const kioskPass = await StoredSecret.open(join(folder, 'kiosk.sha256'));
    const apiToken = await StoredSecret.open(join(folder, 'api-token.sha256'));
    const log = await openLog(config, folder, name);
    return {
      ...{ options, name, folder, madeKey, simulator, sdk, db, log, setup, kioskPass, apiToken },
      limits: createLimits(),
      reader: new Reader(),
      enrolments: new Queue(),
      close: () => sdk.close().finally(() => log.close()),
    };
  } catch (error) {
    await sdk.close();
    throw error;
  }
}
