import { RidgekitError } from '../contracts/errors.js';

export const sessionClosed = () => new RidgekitError('CLOSED', 'The reader has been closed. Open it again to use it.');

export const sensorClosed = () => new RidgekitError('CLOSED', 'The sensor has been closed. Create a new one.');

export const readerInUse = () =>
  new RidgekitError('SENSOR_BUSY', 'This program is already using the reader. Finish or cancel that use first.');

export const readerRemoved = (cause?: unknown) =>
  new RidgekitError('SENSOR_REMOVED', 'The reader was unplugged. Plug it in and try again.', { cause });

export const hasCode = (error: unknown, code: RidgekitError['code']): error is RidgekitError =>
  error instanceof RidgekitError && error.code === code;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
