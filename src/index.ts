export { TRUSTED } from '../db/permissions.js';
export { loadConfig } from './config/load-config.js';
export { RidgekitError } from './contracts/errors.js';
export { encodePng, resizePixels } from './pictures.js';
export { listFingers, readImage } from './read-image.js';
export { createSdk } from './sdk.js';

export type { SamplePurpose } from '../crypto/feature-sealer.js';
export type { GoldKeyPair, KeyInput } from '../crypto/installation-key.js';
export type { Caller } from '../db/permissions.js';
export type { DatabaseLimits, Role } from '../db/records.js';
export type { Config, PluginChoice } from './config/config.js';
export type { Inspection, Quality, QualityProblem } from './contracts/engine.js';
export type { ErrorCode } from './contracts/errors.js';
export type { Image } from './contracts/image.js';
export type { Minutia } from './contracts/minutiae.js';
export type { HealthFinding } from './contracts/plugin.js';
export type { DeviceEvent, SensorDevice } from './contracts/sensor.js';
export type { Database } from './database/database.js';
export type * from './database/types.js';
export type {
  CapturedSample,
  EnrollFlowOptions,
  FlowEvent,
  FlowOptions,
  OpenDevice,
  OpenDeviceOptions,
} from './flows/types.js';
export type { PictureSize } from './pictures.js';
export type { FingerInfo, PrintSource, ReadOptions } from './read-image.js';
export type { ExportOptions } from './recognition/export.js';
export type { ExtractOptions, ExtractResult } from './recognition/extraction.js';
export type { Gallery, IdentifyOptions } from './recognition/gallery.js';
export type { TemplateOptions, TemplateWithKey, VerifyOptions, VerifyResult } from './recognition/matching.js';
export type { Candidate } from './recognition/named-index.js';
export type { Enrolment, Sdk } from './sdk.js';
