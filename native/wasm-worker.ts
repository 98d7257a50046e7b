// One instance of the WebAssembly engine. It answers requests in the order in which they come.
import { parentPort, workerData } from 'node:worker_threads';

interface Exports {
  readonly memory: WebAssembly.Memory;
  _initialize(): void;
  reserve(size: number): number;
  answer(): number;
  replySize(): number;
}

const compiled = workerData as WebAssembly.Module;

// The engine does no I/O. The C library imports a few system calls only to report a fatal error.
const refuse = () => {
  throw new Error('it ran out of memory or failed');
};
const systemCalls = Object.fromEntries(WebAssembly.Module.imports(compiled).map(({ name }) => [name, refuse]));
const engine = new WebAssembly.Instance(compiled, { wasi_snapshot_preview1: systemCalls })
  .exports as unknown as Exports;
engine._initialize();

// Any call may grow the memory, which replaces its buffer; and addresses above 2 GB arrive negative.
const bytesAt = (address: number, size: number) => new Uint8Array(engine.memory.buffer, address >>> 0, size);

parentPort!.on('message', (request: Uint8Array) => {
  bytesAt(engine.reserve(request.length), request.length).set(request);
  const reply = bytesAt(engine.answer(), engine.replySize()).slice();
  parentPort!.postMessage(reply, [reply.buffer]);
});
