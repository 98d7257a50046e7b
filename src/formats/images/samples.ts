import { luma, overWhite } from '../picture.js';

/** Gives the grey of the pixel whose samples start at an index. */
export type GreyOf = (values: ArrayLike<number>, at: number) => number;

/** For grey (1 channel), grey and alpha (2), RGB (3) and RGBA (4). `level` brings a sample to 8 bits. */
export function greyOfChannels(channels: number, level: Uint8Array): GreyOf {
  return (values, at) => {
    const first = level[values[at]!]!;
    const grey = channels < 3 ? first : luma(first, level[values[at + 1]!]!, level[values[at + 2]!]!);
    return channels % 2 ? grey : overWhite(grey, level[values[at + channels - 1]!]!);
  };
}

export function toGrey(values: ArrayLike<number>, count: number, channels: number, greyOf: GreyOf): Uint8Array {
  const pixels = new Uint8Array(count);
  for (let i = 0; i < count; i++) pixels[i] = greyOf(values, i * channels);
  return pixels;
}
