import type { VerifyResult } from '../../recognition/matching.js';
import type { Sdk } from '../../sdk.js';
import type { CliCommand, Context } from '../context.js';
import { readTemplateFile, saveFile } from '../files.js';
import { flowOptions, type ImageOptions, type SensorOptions, withImages, withLevel, withSensor } from '../options.js';
import { EXIT, formatScore } from '../output.js';
import { sampleOfFile } from '../samples.js';

interface Options extends SensorOptions, ImageOptions {
  readonly image?: string;
  readonly template: string;
  readonly falseAcceptRate?: number;
  readonly learn?: boolean;
  readonly showKey?: boolean;
}

export const verify: CliCommand<Options> = {
  declare: (parent) =>
    withLevel(withImages(withSensor(parent.command('verify'))))
      .description('check a finger against a template')
      .argument('[image]', 'a print of the finger (default: a touch on the sensor)')
      .requiredOption('--template <file>', 'the template file')
      .option('--learn', 'improve the template file after a strong match, if it was enrolled with --learning')
      .option('--show-key', 'print the finger key after a match'),

  async run(options, context) {
    const template = await readTemplateFile(options.template);
    const { match, score, key, updatedTemplate } = await decide(await context.sdk(), template, options, context);
    const learned = updatedTemplate !== undefined && (await saveLearned(options.template, updatedTemplate, context));

    const shownKey = options.showKey && key ? Buffer.from(key).toString('hex') : undefined;
    const lines = [`${match ? 'Match' : 'No match'} (score ${formatScore(score)}).`];
    if (learned) lines.push(`Updated ${options.template}.`);
    if (shownKey) lines.push(`Finger key: ${shownKey}`);
    const data = { match, score, learned, key: shownKey };
    return { data, lines, exitCode: match ? EXIT.ok : EXIT.noMatch };
  },
};

/** A full disk is no reason to turn away someone who matched. */
async function saveLearned(file: string, template: Uint8Array, { output }: Context): Promise<boolean> {
  try {
    await saveFile(file, template, { replace: true });
    return true;
  } catch (error) {
    output.note(`The template stays as it was. ${(error as Error).message}`);
    return false;
  }
}

async function decide(sdk: Sdk, template: Uint8Array, options: Options, context: Context): Promise<VerifyResult> {
  const { image, falseAcceptRate, learn } = options;
  if (image === undefined)
    return sdk.verifyFinger(template, { ...flowOptions(options, context), falseAcceptRate, learn });
  const { sample } = await sampleOfFile(sdk, image, options, context);
  return sdk.verify(template, sample, { falseAcceptRate, learn, signal: context.signal });
}
