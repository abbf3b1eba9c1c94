import * as z from 'zod/mini';
import { hashOf } from '../support/cache.js';

export const runKeySchema = z.object({
  program: z.string(),
  arguments: z.array(z.string()),
  ranks: z.int(),
  reorder: z.boolean(),
  /** Where the program runs. The profiles of 0.1.0 have none, until a run shows whose they are. */
  folder: z.optional(z.string()),
  /** From `--pattern auto:NAME`. It stands for the program, its arguments and the folder. */
  name: z.optional(z.string()),
});

/** What a profile is kept by. Reordering changes who talks to whom, so it is part of that. */
export type RunKey = z.infer<typeof runKeySchema>;

export function idOf({ program, arguments: words, ranks, reorder, folder, name }: RunKey): string {
  const size = `${ranks} ${reorder}`;
  const parts =
    name === undefined ? [program, folder === undefined ? size : `${size} ${folder}`, ...words] : [size, name];
  return hashOf(...parts).slice(0, 12);
}

/** Whether a profile of the one could serve the other, if their arguments are near enough. */
export function isSameJob(a: RunKey, b: RunKey): boolean {
  if (a.ranks !== b.ranks || a.reorder !== b.reorder || a.name !== b.name) return false;
  return a.name !== undefined || (a.program === b.program && a.folder === b.folder);
}
