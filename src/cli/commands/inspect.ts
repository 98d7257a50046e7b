import { realpath } from 'node:fs/promises';
import { parse } from 'node:path';
import { RidgekitError } from '../../contracts/errors.js';
import { encodeRgbPng } from '../../formats/index.js';
import { readImage } from '../../read-image.js';
import type { CliCommand } from '../context.js';
import { drawInspection } from '../draw-inspection.js';
import { namingFile, saveFile } from '../files.js';
import { type ImageOptions, withImages } from '../options.js';
import { count } from '../output.js';

interface Options extends ImageOptions {
  readonly image: string;
  readonly output?: string;
}

export const inspect: CliCommand<Options> = {
  declare: (parent) =>
    withImages(parent.command('inspect'))
      .description('draw the mask, the ridge directions and the minutiae of a print')
      .argument('<image>', 'an image file')
      .option('-o, --output <file>', 'the PNG file to write (default: NAME.inspect.png in this folder)'),

  async run({ image: source, output: file = `${parse(source).name}.inspect.png`, dpi: statedDpi }, context) {
    const image = await namingFile(source, readImage(source, { dpi: statedDpi }));
    const [from, to] = await Promise.all([source, file].map((path) => realpath(path).catch(() => path)));
    if (from === to)
      throw new RidgekitError('INVALID_ARGUMENT', '--output would replace the print. Name another file.');
    const sdk = await context.sdkWithoutKey();
    const inspection = await sdk.inspect(image, { signal: context.signal });
    await saveFile(file, encodeRgbPng(drawInspection(image, inspection)), { replace: true });

    const { width, height, dpi, dpiY, dpiAssumed = false } = image;
    const { quality, minutiae } = inspection;
    const problem = quality.problem ? ` (${quality.problem.replaceAll('-', ' ')})` : '';
    return {
      data: { file, width, height, dpi, dpiY, dpiAssumed, quality, minutiae },
      lines: [
        `${width} × ${height} pixels at ${dpi} dpi${dpiAssumed ? ' (assumed)' : ''}.`,
        `Quality ${Math.round(quality.score)} of 100${problem}, ${count(minutiae.length, 'minutia', 'minutiae')}.`,
        `Wrote ${file}: endings are red rings, bifurcations blue squares, ridge directions green or, if unclear, orange.`,
      ],
    };
  },
};
