import { RidgekitError } from '../../contracts/errors.js';

export const SECRET_BYTES = 32;
export const SECRET_VARIABLE = 'RIDGEKIT_SENSOR_SECRET';
/** Where the server keeps its secret and a client looks for it, beside the config file. */
export const SECRET_FILE = 'ridgekit.sensor-secret';

/** A password would not do: whoever records one pairing can test guesses at leisure. */
export function parseSecret(text: unknown): Uint8Array {
  const digits = typeof text === 'string' ? text.replace(/\s/g, '') : '';
  if (!/^[0-9a-f]{64}$/i.test(digits)) {
    throw new RidgekitError(
      'INVALID_CONFIG',
      'The pairing secret must be 64 hex digits. Take it from the file that "ridgekit serve-sensors" names.',
    );
  }
  return Uint8Array.from(digits.match(/../g)!, (pair) => parseInt(pair, 16));
}
