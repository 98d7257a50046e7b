import { RidgekitError } from '../contracts/errors.js';
import type { EnrollFlowOptions, FlowOptions } from './types.js';

/** As in the Gold SDK. */
export const ENROLL_TOUCHES = 4;
const MAX_TOUCHES = 10;
/** Milliseconds. A longer timer fires at once. */
const MAX_TIMEOUT = 2 ** 31 - 1;

export function invalidOption(name: string, expected: string): RidgekitError {
  return new RidgekitError('INVALID_ARGUMENT', `The option "${name}" must be ${expected}.`);
}

export function checkFlowOptions(options: FlowOptions): void {
  if (typeof options !== 'object' || options === null) {
    throw new RidgekitError('INVALID_ARGUMENT', 'The options must be an object.');
  }
  const { signal, timeout, waitForLift, onEvent } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw invalidOption('signal', 'an AbortSignal');
  if (onEvent !== undefined && typeof onEvent !== 'function') throw invalidOption('onEvent', 'a function');
  if (waitForLift !== undefined && typeof waitForLift !== 'boolean') throw invalidOption('waitForLift', 'a boolean');
  if (timeout === undefined || timeout === Infinity) return;
  if (typeof timeout !== 'number' || !(timeout > 0 && timeout <= MAX_TIMEOUT)) {
    throw invalidOption('timeout', `a number of milliseconds above 0 and up to ${MAX_TIMEOUT}, or Infinity`);
  }
}

export function touchesToEnroll(options: EnrollFlowOptions): number {
  checkFlowOptions(options);
  const { touches = ENROLL_TOUCHES } = options;
  if (Number.isInteger(touches) && touches >= 1 && touches <= MAX_TOUCHES) return touches;
  throw invalidOption('touches', `a whole number from 1 to ${MAX_TOUCHES}`);
}
