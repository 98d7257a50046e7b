import { createHmac, createSecretKey, randomFillSync, type KeyObject } from 'node:crypto';
import type { InstallationKey } from './installation-key.js';
import type { Sodium } from './sodium.js';

const NONCE_BYTES = 24;
const NOTE_NAME_BYTES = 16;
export const DATABASE_ID_BYTES = 16;
export const DIGEST_BYTES = 32;

/** The keys of one database. They depend on its random id, so nothing sealed for it is of use in another. */
export class RecordSealer {
  readonly databaseId: Uint8Array;
  readonly #sodium: Sodium;
  readonly #sealingKey: Uint8Array;
  readonly #digestKey: KeyObject;
  readonly #namingKey: Uint8Array;

  constructor(key: InstallationKey, databaseId: Uint8Array = randomFillSync(new Uint8Array(DATABASE_ID_BYTES))) {
    const derive = (purpose: string) => key.derive(`ridgekit database ${purpose} 1 ${key.sodium.to_hex(databaseId)}`);
    this.databaseId = databaseId;
    this.#sodium = key.sodium;
    this.#sealingKey = derive('records');
    this.#digestKey = createSecretKey(derive('digest'));
    this.#namingKey = derive('notes');
  }

  /** XChaCha20-Poly1305. `place` says what the bytes are and where they belong; they open nowhere else. */
  seal(place: string, plain: Uint8Array | string): Uint8Array {
    const nonce = randomFillSync(new Uint8Array(NONCE_BYTES));
    const box = this.#sodium.crypto_aead_xchacha20poly1305_ietf_encrypt(plain, place, null, nonce, this.#sealingKey);
    const sealed = new Uint8Array(NONCE_BYTES + box.length);
    sealed.set(nonce);
    sealed.set(box, NONCE_BYTES);
    return sealed;
  }

  open(place: string, sealed: Uint8Array): Uint8Array | undefined {
    const [nonce, box] = [sealed.subarray(0, NONCE_BYTES), sealed.subarray(NONCE_BYTES)];
    try {
      // Given a string, libsodium's wrapper would make a TextEncoder for each record.
      return this.#sodium.crypto_aead_xchacha20poly1305_ietf_decrypt(
        null,
        box,
        Buffer.from(place),
        nonce,
        this.#sealingKey,
      );
    } catch {
      return undefined;
    }
  }

  openJson<T>(place: string, sealed: Uint8Array): T | undefined {
    const plain = this.open(place, sealed);
    return plain && (JSON.parse(Buffer.from(plain.buffer, plain.byteOffset, plain.length).toString()) as T);
  }

  /**
   * Puts a record into the digest of a set of records, or takes it out. The digest is the XOR of the records' HMACs,
   * so one change costs the same however many there are. It is only ever stored sealed, which this construction
   * (a keyed XOR set hash) needs.
   */
  toggle(digest: Uint8Array, place: string, sealed: Uint8Array): void {
    // A short string is cheaper to make and to collect than a Buffer.
    const mac = createHmac('sha256', this.#digestKey).update(`${place}\0`).update(sealed).digest('binary');
    for (let at = 0; at < DIGEST_BYTES; at++) digest[at]! ^= mac.charCodeAt(at);
  }

  /** A name for a note that tells nothing of its subject. */
  noteName(subject: string): string {
    return this.#sodium.crypto_generichash(NOTE_NAME_BYTES, subject, this.#namingKey, 'hex');
  }
}
