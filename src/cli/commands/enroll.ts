import { RidgekitError } from '../../contracts/errors.js';
import type { Sdk } from '../../sdk.js';
import type { CliCommand, Context } from '../context.js';
import { checkCanSave, saveFile } from '../files.js';
import {
  flowOptions,
  type ImageOptions,
  positiveNumber,
  type SensorOptions,
  withImages,
  withLevel,
  withSensor,
} from '../options.js';
import { count } from '../output.js';
import { sampleOfFile } from '../samples.js';

interface Options extends SensorOptions, ImageOptions {
  readonly images: readonly string[];
  readonly template: string;
  readonly touches?: number;
  readonly maxBytes?: number;
  readonly learning?: boolean;
  readonly falseAcceptRate?: number;
  readonly allowPoor?: boolean;
  readonly force?: boolean;
}

export const enroll: CliCommand<Options> = {
  declare: (parent) =>
    withLevel(withImages(withSensor(parent.command('enroll').alias('enrol'))))
      .description('make a template of a finger')
      .argument('[images...]', 'prints of the finger (default: touches on the sensor)')
      .requiredOption('--template <file>', 'the template file to write')
      .option('--touches <count>', 'how many good touches to ask for (default: 4)', positiveNumber)
      .option('--max-bytes <bytes>', 'the largest size of the template (default: 8192)', positiveNumber)
      .option('--learning', 'let "verify --learn" improve the template later')
      .option('--allow-poor', 'use image files that have a quality problem too')
      .option('--force', 'replace the template file if it exists'),

  async run(options, context) {
    const { template: file, force: replace } = options;
    await checkCanSave(file, { replace });
    const { template, samples } = await enrol(await context.sdk(), options, context);
    await saveFile(file, template, { replace });
    return {
      data: { template: file, bytes: template.length, samples: samples.length },
      lines: [`Enrolled from ${count(samples.length, 'print')}. Wrote ${file} (${template.length} bytes).`],
    };
  },
};

async function enrol(sdk: Sdk, options: Options, context: Context) {
  const { images, touches, maxBytes, learning, falseAcceptRate, allowPoor } = options;
  const templateOptions = { maxBytes, learning, falseAcceptRate };
  if (images.length === 0) return sdk.enrollFinger({ ...flowOptions(options, context), ...templateOptions, touches });

  const samples: Uint8Array[] = [];
  for (const image of images) {
    const { sample, quality } = await sampleOfFile(sdk, image, options, context);
    if (allowPoor || !quality.problem) samples.push(sample);
  }
  if (samples.length === 0) {
    throw new RidgekitError('POOR_SAMPLE', 'No print is good enough. Use better ones, or insist with --allow-poor.');
  }
  return { samples, template: await sdk.createTemplate(samples, { ...templateOptions, signal: context.signal }) };
}
