import type sodium from 'libsodium-wrappers';
import { RidgekitError } from '../../contracts/errors.js';

export type Sodium = typeof sodium;

/** On demand, so that a page that uses WebUSB never fetches it. */
export async function loadSodium(): Promise<Sodium> {
  try {
    const { default: loaded } = await import('libsodium-wrappers');
    await loaded.ready;
    return loaded;
  } catch (cause) {
    const remedy = "Serve all files of ridgekit/dist/browser, and allow 'wasm-unsafe-eval' in the page's script-src.";
    throw new RidgekitError('NOT_SUPPORTED', `libsodium did not load. ${remedy}`, { cause });
  }
}

const NONCE_BYTES = 12;

/**
 * ChaCha20-Poly1305 with one key for each direction, and the count of messages as the nonce. A message that is
 * replayed, reflected, reordered or left out therefore fails to open. (libsodium's secretstream does the same, but its
 * JavaScript wrapper never frees a stream's state.)
 */
export class Cipher {
  readonly #sodium: Sodium;
  readonly #sendKey: Uint8Array;
  readonly #receiveKey: Uint8Array;
  #sent = 0n;
  #received = 0n;

  constructor(sodium: Sodium, sendKey: Uint8Array, receiveKey: Uint8Array) {
    this.#sodium = sodium;
    this.#sendKey = sendKey;
    this.#receiveKey = receiveKey;
  }

  seal(plain: Uint8Array): Uint8Array {
    const nonce = nonceOf(this.#sent++);
    return this.#sodium.crypto_aead_chacha20poly1305_ietf_encrypt(plain, null, null, nonce, this.#sendKey);
  }

  open(sealed: Uint8Array): Uint8Array {
    const nonce = nonceOf(this.#received++);
    try {
      return this.#sodium.crypto_aead_chacha20poly1305_ietf_decrypt(null, sealed, null, nonce, this.#receiveKey);
    } catch {
      throw new RidgekitError('SENSOR_PROTOCOL', 'A message on the sensor link was altered or repeated.');
    }
  }
}

function nonceOf(count: bigint): Uint8Array {
  const nonce = new Uint8Array(NONCE_BYTES);
  new DataView(nonce.buffer).setBigUint64(0, count, true);
  return nonce;
}
