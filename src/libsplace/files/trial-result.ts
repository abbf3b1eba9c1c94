import * as z from 'zod/mini';
import type { SummaryRecord } from './summary-record.js';

export const trialResultSchema = z.object({
  /** The first word of the communicator's fingerprint. */
  communicator: z.int(),
  collective: z.string(),
  algorithm: z.string(),
  /** The number of bits in the size of a block; 64 where that is not known. */
  sizeClass: z.int(),
  scheduleWins: z.boolean(),
});

/** What the runtime found when it timed a schedule against the library's own call. */
export type TrialResult = z.infer<typeof trialResultSchema>;

/** Nothing unless the record is that of a whole trial. */
export function trialResultOf({ code, fields }: SummaryRecord): TrialResult | undefined {
  const [collective, algorithm, sizeClass, communicator, winner] = fields;
  if (code !== 'timed' || (winner !== 'schedule' && winner !== 'library')) return undefined;
  return trialResultSchema.safeParse({
    communicator: Number(communicator),
    collective,
    algorithm,
    sizeClass: Number(sizeClass),
    scheduleWins: winner === 'schedule',
  }).data;
}
