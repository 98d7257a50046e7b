// No message quotes a value: it may be a password in the wrong place.
import { types } from 'node:util';
import { FT_ERR_INVALID_PARAM } from '../codes.js';
import { FT_FALSE, FT_TRUE } from '../constants.js';
import type { FT_BOOL } from '../types.js';
import { Failure } from './result.js';

export const invalid = (name: string, expected: string) =>
  new Failure(FT_ERR_INVALID_PARAM, `${name} must be ${expected}.`);

export const toFlag = (value: boolean): FT_BOOL => (value ? FT_TRUE : FT_FALSE);

export function flag(name: string, value: unknown): boolean {
  if (value === FT_TRUE || value === true) return true;
  if (value === FT_FALSE || value === false) return false;
  throw invalid(name, 'FT_TRUE or FT_FALSE');
}

export function whole(name: string, value: unknown, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw invalid(name, `a whole number from ${min} ${max === Number.MAX_SAFE_INTEGER ? 'up' : `to ${max}`}`);
}

/** Gives a copy, so that the caller may reuse its buffer while the call runs. */
export function bytes(name: string, value: unknown): Uint8Array {
  if (types.isUint8Array(value)) return new Uint8Array(value);
  throw invalid(name, 'a Uint8Array or Buffer');
}

export function callback<T>(name: string, value: T): NonNullable<T> {
  if (typeof value === 'function') return value;
  throw invalid(name, 'a function');
}

export const isGiven = <T>(value: T): value is NonNullable<T> => value !== null && value !== undefined;
