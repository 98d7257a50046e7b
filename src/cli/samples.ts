import type { ExtractResult } from '../recognition/extraction.js';
import type { Sdk } from '../sdk.js';
import type { Context } from './context.js';
import { namingFile } from './files.js';
import type { ImageOptions } from './options.js';

/** Makes a sample of a file, with a warning if it is poor. */
export async function sampleOfFile(
  sdk: Sdk,
  file: string,
  { dpi }: ImageOptions,
  context: Context,
): Promise<ExtractResult> {
  const result = await namingFile(file, sdk.importSample(file, { dpi, signal: context.signal }));
  const { problem } = result.quality;
  if (problem) context.output.note(`${file} is a poor print: ${problem.replaceAll('-', ' ')}.`, { file, problem });
  return result;
}
