// Kinds and lengths of features, as options of the SDK.
import type { ExtractOptions, TemplateOptions } from '../../src/index.js';
import { FT_ERR_FEAT_LEN_TOO_SHORT } from '../codes.js';
import * as gold from '../constants.js';
import type { MC_SETTINGS } from '../types.js';
import { invalid, whole } from './arguments.js';
import type { Level } from './level.js';
import { Failure } from './result.js';

export const NUM_PRE_REG_FEATURES = 4;

// Bytes, sealing included. The Gold SDK set the two template lengths; test/bench/gold.js is the basis of the others.
const BASIC_LEN = 300;
const GREATS_LEN = 1200;
const SAMPLE_LEN = 4096;
const MIN_LEN = 200;

const ALL_OPTIONS = gold.FT_ALLOW_LEARNING | gold.FT_ENABLE_XTF_REG | gold.FT_ENABLE_BASIC_REG;

export const settings = (): { settings: MC_SETTINGS } => ({ settings: { numPreRegFeatures: NUM_PRE_REG_FEATURES } });

export function featuresLength(name: string, length: unknown): number {
  if (whole(name, length, 0) >= MIN_LEN) return length as number;
  throw new Failure(FT_ERR_FEAT_LEN_TOO_SHORT, `${name} must be at least ${MIN_LEN} bytes.`);
}

function purposeOf(ftrType: unknown): ExtractOptions['purpose'] {
  if (ftrType === gold.FT_PRE_REG_FTR) return 'enrolment';
  if (ftrType === gold.FT_VER_FTR) return 'verification';
  throw invalid('ftrType', 'FT_PRE_REG_FTR or FT_VER_FTR');
}

function readRegOptions(mcRegOptions: unknown) {
  const mask = whole('mcRegOptions', mcRegOptions, 0, ALL_OPTIONS);
  const isGreats = (mask & gold.FT_ENABLE_XTF_REG) !== 0 && (mask & gold.FT_ENABLE_BASIC_REG) === 0;
  return { length: isGreats ? GREATS_LEN : BASIC_LEN, learning: (mask & gold.FT_ALLOW_LEARNING) !== 0 };
}

export function sampleLengths(ftrType: unknown): { recommendedLen: number; minLen: number } {
  purposeOf(ftrType);
  return { recommendedLen: SAMPLE_LEN, minLen: MIN_LEN };
}

export function lengths(ftrType: unknown, mcRegOptions: unknown): { recommendedLen: number; minLen: number } {
  const { length } = readRegOptions(mcRegOptions);
  const isTemplate = whole('ftrType', ftrType, gold.FT_PRE_REG_FTR, gold.FT_VER_FTR) === gold.FT_REG_FTR;
  return isTemplate ? { recommendedLen: length, minLen: MIN_LEN } : sampleLengths(ftrType);
}

export function extractOptions(ftrType: unknown, featuresLen: unknown): ExtractOptions {
  return { purpose: purposeOf(ftrType), maxBytes: featuresLength('featuresLen', featuresLen) };
}

export function templateOptions(mcRegOptions: unknown, regLen: unknown, { falseAcceptRate }: Level): TemplateOptions {
  const { length, learning } = readRegOptions(mcRegOptions);
  return { maxBytes: Math.min(length, featuresLength('regLen', regLen)), learning, falseAcceptRate };
}
