import type { Line, Problem, Progress } from './messages.js';

export class Failure extends Error {
  readonly code: string;
  readonly retryAfter: number | undefined;

  constructor({ code, message, retryAfter }: Problem) {
    super(message);
    this.code = code;
    this.retryAfter = retryAfter;
  }
}

const offline = () => new Failure({ code: 'OFFLINE', message: 'The server does not answer. Is it running?' });

export const asFailure = (error: unknown) => (error instanceof Failure ? error : offline());

async function send(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  const json = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(path, { method, signal, ...json });
  if (response.ok) return response;
  const failure = new Failure(((await response.json()) as { error: Problem }).error);
  if (failure.code === 'SIGNED_OUT') dispatchEvent(new Event('signed-out'));
  throw failure;
}

export async function call<Result>(method: string, path: string, body?: object, signal?: AbortSignal) {
  return (await (await send(method, path, body, signal)).json()) as Result;
}

/** Answers can overtake each other, so each run of `show` cancels the one before it. */
export function latestOnly(show: (signal: AbortSignal) => Promise<void>): () => Promise<void> {
  let running: AbortController | undefined;
  return async () => {
    running?.abort();
    const { signal } = (running = new AbortController());
    try {
      await show(signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  };
}

/** Starts a flow on the reader, and follows it to its end. */
export async function follow<Result>(path: string, signal: AbortSignal, onProgress: (progress: Progress) => void) {
  const response = await send('POST', path, undefined, signal);
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const texts = (rest + chunk.value).split('\n');
    rest = texts.pop()!;
    for (const text of texts) {
      const line = JSON.parse(text) as Line<Result>;
      if ('result' in line) return line.result;
      if ('error' in line) throw new Failure(line.error);
      onProgress(line.progress);
    }
  }
  throw offline();
}
