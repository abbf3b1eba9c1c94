// A profile's history as it stands, for a reader who is not about to run the job.
import { type Candidate, predictedOf, sharesChoice } from './choices.js';
import { type HistoryEntry, likeWithLike, runsIn } from './past-run.js';
import type { ProfileStore, StoredProfile } from './profile-store.js';
import { Standings } from './standings.js';

export interface Review {
  entries: HistoryEntry[];
  /** Those that the latest can be compared with. */
  alike: HistoryEntry[];
  /** As on the latest run's nodes. */
  standings: Standings;
}

export function reviewOf(store: ProfileStore, { id, madeBy }: StoredProfile): Review {
  const entries = store.history(id);
  const { setup = '', hosts = '' } = entries.at(-1) ?? {};
  const alike = likeWithLike(entries, { setup, profileMadeBy: madeBy });
  const latest = runsIn(alike).at(-1) ?? {};
  const candidates: Candidate[] = [];
  for (const choices of alike.map((entry) => (entry.kind === 'run' ? entry.choices : entry.winner)).reverse())
    if (!candidates.some((known) => sharesChoice(known, { choices })))
      candidates.push({ choices, predicted: predictedOf({ choices }, latest) });
  return { entries, alike, standings: new Standings(candidates, hosts, alike) };
}
