import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 8;

/** A loop that lets the event loop turn now and then, so that a large database does not stall a service. */
export async function forEachPaced<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (const item of items) {
    visit(item);
    if (performance.now() < sliceEnd) continue;
    await setImmediate();
    sliceEnd = performance.now() + SLICE_MS;
  }
}
