import * as z from 'zod/mini';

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

/** Nothing unless the sentence of a summary is a verdict. */
export function readVerdict(sentence: string): TrialResult | undefined {
  const [, algorithm, collective, sizeClass, communicator, winner] =
    /^timed (\S+) for (\w+) at size class (\d+) on communicator (\d+): the (\w+) won$/.exec(sentence) ?? [];
  if (winner === undefined) return undefined;
  return {
    communicator: Number(communicator),
    collective,
    algorithm,
    sizeClass: Number(sizeClass),
    scheduleWins: winner === 'schedule',
  };
}
