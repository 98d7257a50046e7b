import type { Size } from '../picture.js';

/** A rectangle of the plane of coefficients. */
export interface Band extends Size {
  readonly left: number;
  readonly top: number;
  /** A split of a high band mirrors its spectrum, so the high half is stored first. */
  readonly highFirstAcross: boolean;
  readonly highFirstDown: boolean;
}

/** A band is kept, or split into four: top left, top right, bottom left and bottom right. */
type Split = readonly [Split, Split, Split, Split] | undefined;

const KEPT = undefined;
const FOUR: Split = [KEPT, KEPT, KEPT, KEPT];
const SIXTEEN: Split = [FOUR, FOUR, FOUR, FOUR];
/** The fixed decomposition of WSQ. Its last quarter, subbands 60 to 63, is never sent. */
const DECOMPOSITION: Split = [[[[FOUR, KEPT, KEPT, KEPT], FOUR, FOUR, FOUR], SIXTEEN, SIXTEEN, KEPT], FOUR, FOUR, KEPT];
const SENT_SUBBANDS = 60;

export interface Decomposition {
  /** In the order of the file. */
  readonly subbands: readonly Band[];
  /** The bands that were split, each after its parts. */
  readonly splits: readonly Band[];
}

export function decompose({ width, height }: Size): Decomposition {
  const subbands: Band[] = [];
  const splits: Band[] = [];
  const visit = (band: Band, split: Split): void => {
    if (!split) return void subbands.push(band);
    // Of an odd length, the low half gets the extra sample.
    const across = (band.width + (band.highFirstAcross ? 0 : 1)) >> 1;
    const down = (band.height + (band.highFirstDown ? 0 : 1)) >> 1;
    split.forEach((part, i) => {
      const [isRight, isBottom] = [i % 2 === 1, i >= 2];
      const quarter = {
        left: band.left + (isRight ? across : 0),
        top: band.top + (isBottom ? down : 0),
        width: isRight ? band.width - across : across,
        height: isBottom ? band.height - down : down,
        highFirstAcross: isRight,
        highFirstDown: isBottom,
      };
      visit(quarter, part);
    });
    splits.push(band);
  };
  visit({ left: 0, top: 0, width, height, highFirstAcross: false, highFirstDown: false }, DECOMPOSITION);
  return { subbands: subbands.slice(0, SENT_SUBBANDS), splits };
}
