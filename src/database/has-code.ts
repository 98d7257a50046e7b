import { RidgekitError, type ErrorCode } from '../contracts/errors.js';

export const hasCode = (error: unknown, code: ErrorCode): error is RidgekitError =>
  error instanceof RidgekitError && error.code === code;
