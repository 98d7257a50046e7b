import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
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

/**
 * Runs a call for each core, and queues the rest. More at once would take the processor from the event loop, finish in
 * bursts that stall it, and leave none of Node's pool threads for file I/O.
 */
function oneForEachCore(answer: (request: Uint8Array) => Promise<Uint8Array>): Kernels['answer'] {
  const waiting = new Set<() => void>();
  let free = availableParallelism();
  const release = () => {
    const [next] = waiting;
    if (next && waiting.delete(next)) next();
    else free++;
  };
  return async (request) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.add(resolve));
    try {
      return await answer(request);
    } finally {
      release();
    }
  };
}

export function loadAddon(instructions = widestInstructions()): Kernels {
  const engine = new (load(instructions).Engine)();
  return {
    lanes: 1,
    description: `The native engine runs, in its ${instructions} build.`,
    answer: oneForEachCore((request) => engine.answer(request)),
    close() {},
  };
}
