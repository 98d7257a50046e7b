import { readdir } from 'node:fs/promises';
import { join, normalize, parse } from 'node:path';
import { throwIfAborted } from '../../contracts/abort.js';
import { RidgekitError } from '../../contracts/errors.js';
import type { Gallery } from '../../recognition/gallery.js';
import type { CliCommand, Context } from '../context.js';
import { namingFile, readTemplateFile } from '../files.js';
import {
  flowOptions,
  type ImageOptions,
  positiveNumber,
  type SensorOptions,
  withImages,
  withLevel,
  withSensor,
} from '../options.js';
import { count, EXIT, formatScore } from '../output.js';
import { sampleOfFile } from '../samples.js';

interface Options extends SensorOptions, ImageOptions {
  readonly image?: string;
  readonly template: readonly string[];
  readonly falseAcceptRate?: number;
  readonly limit?: number;
}

const collect = (path: string, earlier: string[] = []) => [...earlier, path];

export const identify: CliCommand<Options> = {
  declare: (parent) =>
    withLevel(withImages(withSensor(parent.command('identify'))))
      .description('find a finger among many templates')
      .argument('[image]', 'a print of the finger (default: a touch on the sensor)')
      .requiredOption('--template <path>', 'a template file, or a folder of them; may be repeated', collect)
      .option('--limit <count>', 'the most matches to list (default: 10)', positiveNumber),

  async run(options, context) {
    const { image, falseAcceptRate, limit } = options;
    const sdk = await context.sdk();
    const gallery = await sdk.createGallery();
    const skipped = await fill(gallery, options.template, context);
    const search = { falseAcceptRate, limit, signal: context.signal };
    const found = await (image === undefined
      ? sdk.identifyFinger(gallery, { ...flowOptions(options, context), ...search })
      : gallery.identify((await sampleOfFile(sdk, image, options, context)).sample, search));

    const candidates = found.map(({ id: file, score }) => ({ id: parse(file).name, file, score }));
    const match = candidates.length > 0;
    const lines = candidates.map(({ id, score }) => `Match: ${id} (score ${formatScore(score)}).`);
    return {
      data: { match, candidates, searched: gallery.size, skipped },
      lines: match ? lines : [`No match among ${count(gallery.size, 'template')}.`],
      exitCode: match ? EXIT.ok : EXIT.noMatch,
    };
  },
};

/** A file that was named must be a template. In a folder, one that is not is reported and the search goes on. */
async function fill(gallery: Gallery, paths: readonly string[], { output, signal }: Context): Promise<string[]> {
  const mustOpen = new Map<string, boolean>();
  for (const path of paths) {
    const names = await readdir(path).catch(() => undefined);
    if (!names) mustOpen.set(normalize(path), true);
    for (const name of names?.sort() ?? []) if (!name.startsWith('.')) mustOpen.set(join(path, name), false);
  }

  const skipped: string[] = [];
  for (const [file, named] of mustOpen) {
    throwIfAborted(signal);
    try {
      await namingFile(file, gallery.add(file, await readTemplateFile(file)));
    } catch (error) {
      if (named || !(error instanceof RidgekitError)) throw error;
      output.note(`Skipped. ${error.message}`, { file, code: error.code });
      skipped.push(file);
    }
  }
  if (gallery.size > 0) return skipped;
  throw new RidgekitError(
    'FILE_NOT_FOUND',
    `No usable template is in ${paths.join(', ')}. Make one with "ridgekit enroll".`,
  );
}
