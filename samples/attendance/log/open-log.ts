import { join } from 'node:path';
import type { Config } from 'ridgekit';
import { z } from 'zod';
import { FileLog } from './file-log.js';
import type { Log } from './log.js';

const postgresChoice = z.object({
  use: z.literal('postgres'),
  url: z.string().optional(),
  schema: z.string().default('ridgekit'),
  timeout: z.number().default(30_000),
});

/** The log goes to PostgreSQL if the config sends the people there, and otherwise to a file. */
export async function openLog({ storage }: Config, folder: string, name: string): Promise<Log> {
  const postgres = postgresChoice.safeParse(typeof storage === 'string' ? { use: storage } : storage);
  if (!postgres.success) return FileLog.open(join(folder, `${name}.log.jsonl`));
  const { PostgresLog } = await import('./postgres-log.js');
  return PostgresLog.open(postgres.data, `${name}_log`);
}
