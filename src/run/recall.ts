import { join } from 'shlex';
import { predictionsOf } from '../history/choices.js';
import { volumeOf } from '../history/measure.js';
import { catchUp } from '../history/open-runs.js';
import { type HistoryEntry, runsIn } from '../history/past-run.js';
import type { StoredProfile } from '../history/profile-store.js';
import { idOf, type RunKey } from '../history/run-key.js';
import { expandHostlist } from '../input/hostlist.js';
import { checkRanks, openPattern, type PatternSource } from '../pattern/pattern.js';
import type { Profile } from '../pattern/profile/profile.js';
import { InputError } from '../support/errors.js';
import { attempt } from '../support/fact.js';
import { IN_ORDER_MAPPERS, predictionOf } from './candidates.js';
import type { RunServices } from './services.js';

/** The profile that stands for `--pattern auto` in this run. */
export interface Recalled {
  stored: StoredProfile;
  source: PatternSource;
  profile: Profile;
}

export async function recallProfile({ profiles, notices }: RunServices, key: RunKey): Promise<Recalled | undefined> {
  catchUp(profiles, key);
  const stored = profiles.find(key);
  if (stored === undefined) return undefined;
  try {
    const source = openPattern(stored.path);
    const pattern = await source.parse();
    const { profile } = pattern;
    if (profile === undefined) throw new InputError('this is not a profile', { file: stored.path });
    checkRanks([pattern], key.ranks);
    const isBorrowed = ![key, { ...key, folder: undefined }].map(idOf).includes(stored.id);
    const whose = isBorrowed
      ? `the nearest earlier run, with the arguments ${join(stored.arguments ?? []) || "''"}`
      : 'an earlier run';
    notices.inform(`using profile ${stored.id} of ${whose} (${stored.path})`);
    return { stored, profile, source: { ...source, parse: async () => pattern } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notices.inform(`${error.message}; that profile is not used`);
    return undefined;
  }
}

/**
 * The run that made a profile had no prediction, and needs one to be compared with runs on other nodes than its own.
 * It gets it now, where it costs no time at the end of a job.
 */
export async function predictFirstRun(
  services: RunServices,
  { stored, profile }: Recalled,
  entries: readonly HistoryEntry[],
  hostsNow: string,
): Promise<void> {
  const run = runsIn(entries).find(({ id }) => id === stored.madeBy);
  if (run === undefined || run.predicted !== undefined || run.hosts === hostsNow || run.hosts === '') return;
  const { value: plan } = await attempt(() =>
    services.plan({
      hosts: expandHostlist(run.hosts),
      ranksPerNode: run.ranksPerNode,
      isInSlurmOrder: true,
      mapper: IN_ORDER_MAPPERS[run.choices[0] === 'switch-order' ? 'switch-order' : 'slurm-order'],
      binding: { binder: 'none' },
    }),
  );
  if (plan === undefined) return;
  run.predicted = predictionsOf([
    { choices: run.choices, predicted: predictionOf(plan, 'library') / volumeOf(profile) },
  ]);
  await attempt(() => services.profiles.remember(stored.id, run));
}
