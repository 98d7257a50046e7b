import { createRequire } from 'node:module';
import { RidgekitError } from '../src/contracts/errors.js';
import type { Kernels } from './message.js';

export type Instructions = 'portable' | 'avx2' | 'avx512';

interface Addon {
  readonly widestInstructions: Instructions;
  readonly Engine: new () => { answer(request: Uint8Array): Promise<Uint8Array> };
}

function load(instructions: Instructions): Addon {
  try {
    return createRequire(import.meta.url)(`../../native/build/Release/${instructions}.node`) as Addon;
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND';
    const reason = missing ? 'is not built' : `does not load (${(cause as Error).message.split('\n')[0]})`;
    const remedy = 'Install a C++20 compiler, make and Python, then run "npm rebuild ridgekit".';
    throw new RidgekitError('ENGINE_UNAVAILABLE', `The native engine ${reason}. ${remedy}`, { cause });
  }
}

export const widestInstructions = (): Instructions => load('portable').widestInstructions;

export function loadAddon(instructions = widestInstructions()): Kernels {
  const engine = new (load(instructions).Engine)();
  return {
    lanes: 1,
    description: `The native engine runs, in its ${instructions} build.`,
    answer: (request) => engine.answer(request),
    close() {},
  };
}
