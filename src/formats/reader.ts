import { damaged } from './limits.js';

/** Whether `bytes` holds the characters of `text`, one byte each, at `offset`. */
export const hasText = (bytes: Uint8Array, text: string, offset = 0): boolean =>
  [...text].every((char, i) => bytes[offset + i] === char.charCodeAt(0));

/** @internal */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Where the next marker of a JPEG or WSQ file is, or else the end. In coded data, a zero follows each 0xFF. */
export function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = from; at + 1 < bytes.length; at++) {
    if (bytes[at] === 0xff && bytes[at + 1] !== 0 && bytes[at + 1] !== 0xff) return at;
  }
  return bytes.length;
}

/** A cursor over a file that throws `FILE_DAMAGED` rather than read past its end. */
export class Reader {
  offset = 0;
  readonly #bytes: Uint8Array;
  readonly #format: string;
  readonly #littleEndian: boolean;

  constructor(bytes: Uint8Array, format: string, order: 'big' | 'little' = 'big') {
    this.#bytes = bytes;
    this.#format = format;
    this.#littleEndian = order === 'little';
  }

  get remaining(): number {
    return this.#bytes.length - this.offset;
  }

  seek(offset: number): this {
    this.offset = offset;
    return this;
  }

  skip(count: number): this {
    if (!(count >= 0 && count <= this.remaining)) throw damaged(this.#format, 'it is cut short');
    this.offset += count;
    return this;
  }

  bytes(count: number): Uint8Array {
    return this.#bytes.subarray(this.offset, this.skip(count).offset);
  }

  text(count: number): string {
    return asBuffer(this.bytes(count)).toString('latin1');
  }

  /** An unsigned integer of up to 6 bytes. */
  uint(size: number): number {
    const start = this.skip(size).offset - size;
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.#bytes[start + (this.#littleEndian ? size - 1 - i : i)]!;
    return value;
  }

  u8(): number {
    return this.uint(1);
  }

  u16(): number {
    return this.uint(2);
  }

  u32(): number {
    return this.uint(4);
  }
}
