// 1. Server: "RKSL", the version, and a fresh X25519 public key, which is its challenge.
// 2. Client: a fresh public key of its own, and a MAC of both under the pairing secret.
// 3. Server: a MAC of the same, under another label.
// The traffic keys come from crypto_kx, so a secret that leaks later opens no recorded traffic.
import { RidgekitError } from '../../contracts/errors.js';
import type { Sodium } from './cipher.js';
import { Cipher } from './cipher.js';

const MAGIC = new TextEncoder().encode('RKSL');
const VERSION = 1;
const KEY_BYTES = 32;
const PROOF_BYTES = 32;

/** The WebSocket close code with which the server refuses a proof. */
export const CLOSE_WRONG_SECRET = 4001;

export const wrongSecret = () =>
  new RidgekitError(
    'SENSOR_ACCESS_DENIED',
    'The sensor server and this client have different pairing secrets. Give the client the secret of the server.',
  );

export function challengeClient(sodium: Sodium, secret: Uint8Array) {
  const { publicKey, privateKey } = sodium.crypto_kx_keypair();
  const challenge = concat(MAGIC, Uint8Array.of(VERSION), publicKey);
  return {
    challenge,
    /** Throws unless the client knows the secret. */
    accept(response: Uint8Array): { readonly proof: Uint8Array; readonly cipher: Cipher } {
      const clientKey = response.subarray(0, KEY_BYTES);
      checkProof(sodium, response.subarray(KEY_BYTES), transcript('client', challenge, clientKey), secret);
      const { sharedTx, sharedRx } = sodium.crypto_kx_server_session_keys(publicKey, privateKey, clientKey);
      const proof = sodium.crypto_auth(transcript('server', challenge, clientKey), secret);
      return { proof, cipher: new Cipher(sodium, sharedTx, sharedRx) };
    },
  };
}

export function answerServer(sodium: Sodium, secret: Uint8Array, challenge: Uint8Array) {
  const serverKey = serverKeyOf(challenge);
  const { publicKey, privateKey } = sodium.crypto_kx_keypair();
  return {
    response: concat(publicKey, sodium.crypto_auth(transcript('client', challenge, publicKey), secret)),
    /** Throws unless the server knows the secret. */
    accept(proof: Uint8Array): Cipher {
      checkProof(sodium, proof, transcript('server', challenge, publicKey), secret);
      const { sharedTx, sharedRx } = sodium.crypto_kx_client_session_keys(publicKey, privateKey, serverKey);
      return new Cipher(sodium, sharedTx, sharedRx);
    },
  };
}

function serverKeyOf(challenge: Uint8Array): Uint8Array {
  const isOurs = MAGIC.every((byte, i) => challenge[i] === byte);
  if (isOurs && challenge[MAGIC.length]! > VERSION) {
    throw new RidgekitError('SENSOR_PROTOCOL', 'The sensor server is newer than this client. Update Ridgekit here.');
  }
  if (!isOurs || challenge.length !== MAGIC.length + 1 + KEY_BYTES) {
    throw new RidgekitError('SENSOR_PROTOCOL', 'What answered is not a Ridgekit sensor server. Check the URL.');
  }
  return challenge.subarray(-KEY_BYTES);
}

function checkProof(sodium: Sodium, proof: Uint8Array, message: Uint8Array, secret: Uint8Array): void {
  if (proof.length !== PROOF_BYTES || !sodium.crypto_auth_verify(proof, message, secret)) throw wrongSecret();
}

function transcript(prover: 'client' | 'server', challenge: Uint8Array, clientKey: Uint8Array): Uint8Array {
  return concat(new TextEncoder().encode(prover), challenge, clientKey);
}

function concat(...parts: Uint8Array[]): Uint8Array {
  return Uint8Array.from(parts.flatMap((part) => [...part]));
}
