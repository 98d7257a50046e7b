import { z } from 'zod';
import { MAX_DPI, MIN_DPI } from '../../src/contracts/image.js';

export const folderSchema = z.strictObject({
  path: z.string().min(1),
  dpi: z.number().min(MIN_DPI).max(MAX_DPI).optional(),
  /** Milliseconds for which a file must stay unchanged before it is read. */
  settle: z.number().min(0).default(200),
  skipExisting: z.boolean().default(false),
  remove: z.boolean().default(false),
});

export type FolderOptions = z.output<typeof folderSchema>;
