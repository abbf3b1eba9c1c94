import { statSync } from 'node:fs';
import * as z from 'zod/mini';
import { type TrialResult, trialResultSchema } from '../libsplace/files/trial-result.js';
import { PROFILE_ENDING } from '../pattern/profile/profile.js';
import { groupBy, minimumBy } from '../support/arrays.js';
import type { KeptFiles } from './kept-files.js';
import { distanceBetween } from './nearest.js';
import { type HistoryEntry, historyEntrySchema, runsIn } from './past-run.js';
import { idOf, isSameJob, type RunKey, runKeySchema } from './run-key.js';

const TOP = '';
/** Of each choice, the first runs decided what was dropped and the latest say how it does now. Those between go. */
const KEPT_RUNS = { first: 8, latest: 24 };
const MOST_ENTRIES = 400;

const descriptionSchema = z.extend(runKeySchema, {
  /** The id of the run that recorded it. */
  madeBy: z.optional(z.string()),
  /** How many runs in a row had found other traffic than they were placed for. */
  changes: z.optional(z.int()),
});

export type Description = z.infer<typeof descriptionSchema>;

export interface StoredProfile extends Partial<Description> {
  id: string;
  path: string;
  lastUsed: string;
}

/** The profiles of `--pattern auto`. Each is one file, beside one that names its run and a folder with a file for each later run. */
export class ProfileStore {
  constructor(readonly files: KeptFiles) {}

  /** The profile of this very line, or else of the nearest line of its program and folder, or else one of 0.1.0. */
  find(key: RunKey): StoredProfile | undefined {
    const found =
      this.get(idOf(key)) ?? (key.name === undefined ? (this.nearest(key) ?? this.inherited(key)) : undefined);
    return found && this.files.find(TOP, found.id + PROFILE_ENDING) ? found : undefined;
  }

  get(id: string): StoredProfile | undefined {
    const path = this.files.pathOf(TOP, id + PROFILE_ENDING);
    const lastUsed = path && statSync(path, { throwIfNoEntry: false })?.mtime.toISOString();
    // A profile whose description is lost can still be listed and forgotten.
    return path && lastUsed ? { id, ...this.describe(id), lastUsed, path } : undefined;
  }

  list(): StoredProfile[] {
    return this.files
      .names(TOP)
      .flatMap((name) => (name.endsWith(PROFILE_ENDING) && this.get(name.slice(0, -PROFILE_ENDING.length))) || []);
  }

  keep(description: Description, profile: Uint8Array): string {
    const id = idOf(description);
    this.files.store(TOP, id + PROFILE_ENDING, profile);
    this.files.store(TOP, `${id}.json`, JSON.stringify(description));
    return id;
  }

  /** A profile of 0.1.0 has turned out to be this folder's, so no other is offered it. */
  claim(id: string, folder?: string): void {
    const description = this.describe(id);
    if (description && description.folder === undefined)
      this.files.store(TOP, `${id}.json`, JSON.stringify({ ...description, folder }));
  }

  /** Oldest first. */
  history(id: string): HistoryEntry[] {
    const folder = `${id}.runs`;
    return this.files.names(folder).flatMap((name) => this.files.read(historyEntrySchema, folder, name) ?? []);
  }

  /** Each entry is a file of its own, so that runs at the same time need no lock and lose nothing. */
  remember(id: string, entry: HistoryEntry): void {
    this.files.store(`${id}.runs`, `${entry.id}.json`, JSON.stringify(entry));
    const entries = this.history(id);
    const alike = groupBy(runsIn(entries), (run) => `${run.setup} ${run.profileMadeBy} ${run.choices}`);
    const middles = [...alike.values()].flatMap((runs) => runs.slice(KEPT_RUNS.first, -KEPT_RUNS.latest));
    for (const old of [...middles, ...entries.slice(0, -MOST_ENTRIES)])
      this.files.remove(`${id}.runs`, `${old.id}.json`);
  }

  /** How schedules fared against the library under 0.1.0, which kept that apart from the runs. */
  inheritedVerdicts(id: string): TrialResult[] {
    return this.files.read(z.array(trialResultSchema), TOP, `${id}.verdicts`) ?? [];
  }

  forget(id: string): void {
    for (const ending of [PROFILE_ENDING, '.json', '.verdicts', '.runs']) this.files.remove(TOP, id + ending);
  }

  private describe(id: string): Description | undefined {
    return this.files.read(descriptionSchema, TOP, `${id}.json`);
  }

  private nearest(key: RunKey): StoredProfile | undefined {
    const near = this.list()
      .filter(({ program = '', ranks = 0, reorder = false, folder, name }) =>
        isSameJob({ program, arguments: [], ranks, reorder, folder, name }, key),
      )
      .map((stored) => ({
        stored,
        distance: distanceBetween(stored.arguments ?? [], key.arguments, key.folder ?? '.'),
      }))
      .filter(({ distance }) => Number.isFinite(distance))
      .sort((a, b) => b.stored.lastUsed.localeCompare(a.stored.lastUsed));
    return near.length > 0 ? minimumBy(near, ({ distance }) => distance).stored : undefined;
  }

  private inherited(key: RunKey): StoredProfile | undefined {
    const stored = this.get(idOf({ ...key, folder: undefined }));
    return (stored?.folder ?? key.folder) === key.folder ? stored : undefined;
  }
}
