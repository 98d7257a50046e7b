import { parseArgs } from 'node:util';

export const USAGE = `Options:
  --simulated        try it without a reader, on separate data
  --data FOLDER      where the config, the key and the records are (attendance-data)
  --port NUMBER      the port on 127.0.0.1 (3000); 0 takes a free one
  --origin URL       also answer under this https:// address, which a reverse proxy serves
  --min-gap SECONDS  a second touch within this time changes nothing (60; simulated, 10)`;

export type Options = ReturnType<typeof readOptions>;

export function readOptions(args: string[]) {
  const { values } = parseArgs({
    args,
    options: {
      simulated: { type: 'boolean', default: false },
      data: { type: 'string', default: 'attendance-data' },
      port: { type: 'string', default: '3000' },
      origin: { type: 'string' },
      'min-gap': { type: 'string' },
      help: { type: 'boolean', default: false },
    },
  });
  const { simulated, data, help } = values;
  return {
    simulated,
    data,
    help,
    port: wholeNumber('port', values.port, 65_535),
    origin: values.origin === undefined ? undefined : httpsOrigin(values.origin),
    minGapSeconds: wholeNumber('min-gap', values['min-gap'] ?? (simulated ? '10' : '60'), 3600),
  };
}

function wholeNumber(name: string, text: string, most: number): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new Error(`--${name} takes a whole number from 0 to ${most}.`);
}

function httpsOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'https:' && url.href === `${url.origin}/`) return url.origin;
  throw new Error('--origin takes an address such as https://clock.example.com, with no path.');
}
