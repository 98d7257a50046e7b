/** Phases are counted in table steps, so that a cosine is one look-up. */
export const TURN = 1024;

const COSINES = Float32Array.from({ length: TURN }, (_, step) => Math.cos((2 * Math.PI * (step + 0.5)) / TURN));

/** Keeps a phase positive, so that truncating it always rounds down. */
const OFFSET = 64 * TURN;

export function cosine(phase: number): number {
  return COSINES[(phase + OFFSET) & (TURN - 1)]!;
}

export function sine(phase: number): number {
  return cosine(phase - TURN / 4);
}
