// What is remembered of runs. `docs/formats.md` describes the files.
import * as z from 'zod/mini';
import { trialResultSchema } from '../libsplace/files/trial-result.js';
import { CHOICES } from './choices.js';

export const HISTORY_VERSION = 1;

const amount = z.number().check(z.gte(0));
const choices = z.array(z.enum(CHOICES)).check(z.minLength(1));

const entry = {
  version: z.literal(HISTORY_VERSION),
  /** Begins with the time, so that ids sort as the runs began. */
  id: z.string().check(z.regex(/^[\w-]+$/)),
  startedAt: z.iso.datetime(),
  /** A hash of the program, the MPI that it links and the settings. Runs are compared only if it is the same. */
  setup: z.string(),
  /** A hostlist in Slurm's order, and the ranks on each of its nodes. */
  hosts: z.string(),
  ranksPerNode: z.array(z.int()),
  /** The run that had recorded the profile. Once the profile is replaced, earlier runs no longer count. */
  profileMadeBy: z.optional(z.string()),
};

const measurementSchema = z.object({
  /** Means over the ranks, from the end of MPI_Init. */
  elapsed: amount,
  inMpi: amount,
  /** How much was sent, as `volumeOf` counts it. */
  volume: amount,
  library: z.string(),
});

export const pastRunSchema = z.object({
  ...entry,
  kind: z.literal('run'),
  choices,
  /** Of every candidate on these nodes, for each unit of the profile's volume. */
  predicted: z.optional(z.partialRecord(z.enum(CHOICES), amount)),
  /** Of the whole launch. Unset if splace did not see it end. */
  seconds: z.optional(amount),
  exitCode: z.optional(z.int()),
  /** Unset if it left no profile, or one that cannot be compared. */
  measured: z.optional(measurementSchema),
  verdicts: z.optional(z.array(trialResultSchema)),
});

export const comparisonSchema = z.object({
  ...entry,
  kind: z.literal('comparison'),
  winner: choices,
  /** All that took part, and those of them that failed or were clearly slower than the winner. */
  compared: z.array(z.enum(CHOICES)),
  slower: z.array(z.enum(CHOICES)),
});

export const historyEntrySchema = z.discriminatedUnion('kind', [pastRunSchema, comparisonSchema]);

export type Measurement = z.infer<typeof measurementSchema>;
export type PastRun = z.infer<typeof pastRunSchema>;
export type Comparison = z.infer<typeof comparisonSchema>;
export type HistoryEntry = PastRun | Comparison;

export function runsIn(entries: readonly HistoryEntry[]): PastRun[] {
  return entries.filter((entry) => entry.kind === 'run');
}

/** The entries that say something about a run of this profile and setup. A wrapper's MPI shows only in its runs. */
export function likeWithLike(
  entries: readonly HistoryEntry[],
  { setup, profileMadeBy }: Pick<PastRun, 'setup' | 'profileMadeBy'>,
): HistoryEntry[] {
  const alike = entries.filter((entry) => entry.setup === setup && entry.profileMadeBy === profileMadeBy);
  const libraryOf = (entry: HistoryEntry): string | undefined =>
    entry.kind === 'run' ? entry.measured?.library : undefined;
  const latest = alike.map(libraryOf).findLast(Boolean);
  return alike.slice(alike.findLastIndex((entry) => (libraryOf(entry) ?? latest) !== latest) + 1);
}
