import type { FormatErrorCode } from './image.js';
import type { SensorErrorCode } from './sensor.js';
import type { StorageErrorCode } from './storage.js';

/** Why a call failed. A code keeps its meaning in every release; messages may be reworded. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INVALID_CONFIG'
  | 'PLUGIN_NOT_FOUND'
  | 'PLUGIN_FAILED'
  | 'ENGINE_UNAVAILABLE'
  | 'NOT_SUPPORTED'
  | 'CANCELLED'
  | 'TIMEOUT'
  | 'CLOSED'
  | 'IO'
  | 'FILE_EXISTS'
  | 'KEY_MISSING'
  | 'KEY_INVALID'
  | 'WRONG_KEY'
  | 'WRONG_KIND'
  | 'NEWER_FORMAT'
  | 'FEATURES_DAMAGED'
  | 'UNKNOWN_FEATURE_FORMAT'
  | 'SIZE_TOO_SMALL'
  | 'SAMPLES_DISAGREE'
  | 'POOR_SAMPLE'
  | 'EXPORT_DISABLED'
  | FormatErrorCode
  | SensorErrorCode
  | StorageErrorCode;

/** The one error class of Ridgekit. The message names the cause and the remedy, and never holds a secret. */
export class RidgekitError extends Error {
  override readonly name = 'RidgekitError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
