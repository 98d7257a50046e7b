import { RidgekitError } from '../src/contracts/errors.js';
import { loadSodium, type Sodium } from './sodium.js';

/** The installation key as the Gold SDK took it: two halves of 32 hex digits. */
export interface GoldKeyPair {
  readonly FT_1_KEY: string;
  readonly FT_2_KEY: string;
}

/** 64 hex digits, or the Gold pair as an object or as the text `FT_1_KEY=… FT_2_KEY=…`. */
export type KeyInput = string | GoldKeyPair;

const KEY_BYTES = 32;
/** How the two halves of the pair that shipped in every Setup.ini begin. */
const VENDOR_DEFAULT_HALVES = ['54df8c46', 'd6c49aef'];

/** The root secret of an installation. It is only ever used to derive one key for each purpose. */
export class InstallationKey {
  readonly sodium: Sodium;
  readonly #bytes: Uint8Array;

  private constructor(sodium: Sodium, bytes: Uint8Array) {
    this.sodium = sodium;
    this.#bytes = bytes;
  }

  /** `source` says in messages where the key came from. */
  static async parse(input: unknown, source?: string): Promise<InstallationKey> {
    const hex = keyToHex(input, source);
    const sodium = await loadSodium();
    return new InstallationKey(sodium, sodium.from_hex(hex));
  }

  /** Keyed BLAKE2b of the label. A label is part of a stored format, so it never changes. */
  derive(label: string, length = KEY_BYTES): Uint8Array {
    return this.sodium.crypto_generichash(length, label, this.#bytes);
  }
}

export async function generateKey(): Promise<string> {
  return (await loadSodium()).randombytes_buf(KEY_BYTES, 'hex');
}

/** Checks a key in any accepted form, and gives its 64 hex digits. The Gold pair is the two halves of those. */
export function keyToHex(input: unknown, source = 'The installation key'): string {
  const hex = typeof input === 'string' ? textToHex(input, source) : pairToHex(input, source);
  if ([hex.slice(0, 8), hex.slice(32, 40)].every((start) => VENDOR_DEFAULT_HALVES.includes(start))) {
    throw new RidgekitError(
      'KEY_INVALID',
      `${source} is the vendor's default pair, which was published with every copy of the Gold SDK and protects ` +
        'nothing. Make a key of your own with "ridgekit init".',
    );
  }
  return hex;
}

function textToHex(text: string, source: string): string {
  if (!text.includes('=')) return hexDigits(text, 64, source);
  // A Setup.ini may keep an older line as a comment beside the one in force.
  const active = text.replace(/^[ \t]*[;#].*$/gm, '');
  const lines = /FT_[12]_KEY\s*=/i.test(active) ? active : text;
  const half = (name: string) => [...lines.matchAll(new RegExp(`${name}\\s*=\\s*["']*(\\w+)`, 'gi'))].at(-1)?.[1];
  return pairToHex({ FT_1_KEY: half('FT_1_KEY'), FT_2_KEY: half('FT_2_KEY') }, source);
}

function pairToHex(input: unknown, source: string): string {
  const { FT_1_KEY, FT_2_KEY } = Object(input) as Record<string, unknown>;
  if (typeof FT_1_KEY !== 'string' || typeof FT_2_KEY !== 'string') {
    throw invalid(`${source} must be 64 hex digits, or both FT_1_KEY and FT_2_KEY with 32 each.`);
  }
  return hexDigits(FT_1_KEY, 32, `${source}: FT_1_KEY`) + hexDigits(FT_2_KEY, 32, `${source}: FT_2_KEY`);
}

function hexDigits(text: string, count: number, source: string): string {
  const digits = text.replace(/\s/g, '').replace(/^(["'])(.*)\1$/, '$2');
  if (/[^0-9a-f]/i.test(digits)) throw invalid(`${source} must be ${count} hex digits, but holds other characters.`);
  if (digits.length !== count) throw invalid(`${source} must be ${count} hex digits, but has ${digits.length}.`);
  return digits.toLowerCase();
}

function invalid(cause: string): RidgekitError {
  return new RidgekitError('KEY_INVALID', `${cause} Copy the key again, or make a first one with "ridgekit init".`);
}
