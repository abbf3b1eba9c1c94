// Takes what a run has recorded into the store: as the profile, if there is none or the traffic has changed, and as a time.
import * as z from 'zod/mini';
import type { Profile } from '../pattern/profile/profile.js';
import { loadProfile } from '../pattern/profile/read.js';
import { InputError } from '../support/errors.js';
import { collectivesOf } from './choices.js';
import { callsIn, measurementOf, trafficChange, volumeOf } from './measure.js';
import { type PastRun, pastRunSchema } from './past-run.js';
import type { ProfileStore, StoredProfile } from './profile-store.js';
import { idOf, runKeySchema } from './run-key.js';

/** With more of its bytes elsewhere than this, a run is not the one that the profile describes. */
const MOST_CHANGE = 0.2;
/** A run that failed before it had sent this share of the profile's traffic may have done nothing but start. */
const LEAST_OF_UNFINISHED = 0.5;

export const startedRunSchema = z.object({
  key: runKeySchema,
  /** The id of the profile that it was placed by. */
  placedBy: z.optional(z.string()),
  /** The traffic had changed this many times in a row before it. */
  changes: z.int(),
  run: pastRunSchema,
});

export type StartedRun = z.infer<typeof startedRunSchema>;

export interface Recording {
  text: Buffer;
  profile: Profile;
}

export interface Lesson {
  kind: 'nothing' | 'first' | 'confirmed' | 'renewed' | 'changed';
  /** The profile whose history has the run, and the run as it stands there. */
  id?: string;
  run: PastRun;
  /** The share of the traffic that has changed. */
  change?: number;
}

/** A run that is still going on can be learnt from again later, and its entry is then replaced. */
export function learn(store: ProfileStore, started: StartedRun, recording?: Recording): Lesson {
  const { key, placedBy, run } = started;
  const own = store.get(idOf(key));
  const stored = own ?? (placedBy === undefined ? undefined : store.get(placedBy));
  const known = stored?.madeBy === run.id ? undefined : open(stored);
  const remember = (kind: Lesson['kind'], id: string, entry: PastRun, change?: number): Lesson => {
    store.remember(id, entry);
    return { kind, id, run: entry, change };
  };
  if (recording === undefined || !isTelling(recording.profile))
    return stored && known ? remember('nothing', stored.id, run) : { kind: 'nothing', run };
  const { profile, text } = recording;
  const timed = { ...run, measured: measurementOf(profile) };
  const keep = (changes: number): string => store.keep({ ...key, madeBy: run.id, changes }, text);
  if (stored === undefined || known === undefined)
    return remember('first', keep(stored?.changes ?? 0), underProfile(timed, run.id));

  const change = trafficChange(known, profile);
  const isUnfinished = !profile.isComplete || Boolean(run.exitCode);
  const isStub = isUnfinished && volumeOf(profile) < LEAST_OF_UNFINISHED * volumeOf(known);
  if (change > MOST_CHANGE)
    return isStub
      ? remember('nothing', stored.id, run)
      : remember('changed', keep(started.changes + 1), underProfile(timed, run.id), change);
  store.claim(stored.id, key.folder);
  if (known.times === undefined && !isStub) return remember('renewed', keep(0), underProfile(timed, run.id));
  return remember('confirmed', stored.id, underProfile(timed, stored.madeBy));
}

/** A rank that saved nothing before the job ended would seem to talk to nobody. */
function isTelling(profile: Profile): boolean {
  return callsIn(profile) > 0 && (profile.isComplete || !profile.times?.elapsed.includes(0));
}

/** A run's time holds under another profile than it was placed by only if no profile had a part in it. */
function underProfile(run: PastRun, profileMadeBy?: string): PastRun {
  if (run.profileMadeBy === profileMadeBy) return run;
  const choices = run.choices.filter((choice) => choice !== 'plan' && collectivesOf(choice) === 'library');
  return choices.length > 0 ? { ...run, choices, profileMadeBy, predicted: undefined } : run;
}

function open(stored?: StoredProfile): Profile | undefined {
  try {
    return stored && loadProfile(stored.path);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
