/** Scores of same-finger and different-finger pairs, each in rising order. All rates are fractions. */
export interface Trials {
  readonly genuine: Float64Array;
  readonly strangers: Float64Array;
}

export interface ErrorRates {
  readonly falseAccepts: number;
  readonly falseRejects: number;
}

export function trialsOf(genuine: readonly number[], strangers: readonly number[]): Trials {
  return { genuine: Float64Array.from(genuine).sort(), strangers: Float64Array.from(strangers).sort() };
}

function countBelow(scores: Float64Array, threshold: number): number {
  let [low, high] = [0, scores.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (scores[middle]! < threshold) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** When a score of `threshold` or more is a match. */
export function errorsAt({ genuine, strangers }: Trials, threshold: number): ErrorRates {
  return {
    falseAccepts: (strangers.length - countBelow(strangers, threshold)) / strangers.length,
    falseRejects: countBelow(genuine, threshold) / genuine.length,
  };
}

/** Both rates at every threshold that changes one, from the laxest to one that refuses all. */
export function tradeOff(trials: Trials): ErrorRates[] {
  const thresholds = Float64Array.from(new Set([...trials.genuine, ...trials.strangers, Infinity])).sort();
  return Array.from(thresholds, (threshold) => errorsAt(trials, threshold));
}

/** The mean of the two rates where they are closest. */
export function equalErrorRate(trials: Trials): number {
  const gap = ({ falseAccepts, falseRejects }: ErrorRates) => Math.abs(falseAccepts - falseRejects);
  const closest = tradeOff(trials).reduce((best, rates) => (gap(rates) < gap(best) ? rates : best));
  return (closest.falseAccepts + closest.falseRejects) / 2;
}
