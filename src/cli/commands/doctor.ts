import { loadKey } from '../../config/load-key.js';
import type { HealthFinding } from '../../contracts/plugin.js';
import { messageOf } from '../../protocols/sensor-errors.js';
import type { CliCommand, Context } from '../context.js';
import { withSensorChoice } from '../options.js';
import { count, EXIT } from '../output.js';

type Finding = HealthFinding & { readonly kind: string };

export const doctor: CliCommand<object> = {
  declare: (parent) => withSensorChoice(parent.command('doctor').description('say what is wrong and how to mend it')),

  async run(_, context) {
    const findings = await examine(context);
    const errors = findings.filter(({ status }) => status === 'error').length;
    const verdict = errors > 0 ? `${count(errors, 'problem')} to mend.` : 'Ridgekit is ready.';
    return {
      data: { ok: errors === 0, findings },
      lines: [...findings.flatMap(describe), '', verdict],
      exitCode: errors > 0 ? EXIT.error : EXIT.ok,
    };
  },
};

async function examine(context: Context): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    const key = await loadKey(await context.config()).then(
      (): Finding => ({ kind: 'key', status: 'ok', message: 'The installation key is set.' }),
      (error): Finding => ({ kind: 'key', status: 'error', message: messageOf(error) }),
    );
    findings.push(key);
    // A missing key must not hide what else is wrong.
    const sdk = await (key.status === 'ok' ? context.sdk() : context.sdkWithoutKey());
    findings.push(...(await sdk.health({ signal: context.signal })));
  } catch (error) {
    if (context.signal.aborted) throw error;
    findings.push({ kind: 'config', status: 'error', message: messageOf(error) });
  }
  return findings;
}

function describe({ kind, status, message, remedy }: Finding): string[] {
  const label = `${status.padEnd(8)}${kind.padEnd(10)}`;
  const lines = [...message.split('\n'), ...(remedy?.split('\n') ?? [])];
  return lines.map((line, i) => (i === 0 ? label : ' '.repeat(label.length)) + line);
}
