import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { PROFILE_ENDING } from '../../pattern/profile/profile.js';
import { type Cache, hashOf } from '../../support/cache.js';
import { type TrialResult, trialResultSchema } from './trial-result.js';

const SHELF = 'profiles';
const VERDICTS_ENDING = '.verdicts';

const runSchema = z.object({
  program: z.string(),
  arguments: z.array(z.string()),
  ranks: z.int(),
  reorder: z.boolean(),
});

/** What a profile is kept by. Reordering changes who talks to whom, so it is part of that. */
export type RunKey = z.infer<typeof runSchema>;

export interface StoredProfile extends Partial<RunKey> {
  id: string;
  path: string;
  lastUsed: string;
}

/** The profiles of `--pattern auto`. Each is one file, which a rename puts in place whole, beside one that names its run. */
export class ProfileStore {
  constructor(private readonly cache: Cache) {}

  static idOf({ program, arguments: words, ranks, reorder }: RunKey): string {
    return hashOf(program, `${ranks} ${reorder}`, ...words).slice(0, 12);
  }

  find(key: RunKey): string | undefined {
    const id = ProfileStore.idOf(key);
    this.cache.find(SHELF, `${id}.json`);
    return this.cache.find(SHELF, id + PROFILE_ENDING);
  }

  /** Returns the path that the profile of this run is to have. */
  reserve(key: RunKey): string {
    const id = ProfileStore.idOf(key);
    this.cache.store(SHELF, `${id}.json`, JSON.stringify(key));
    return join(this.cache.open(SHELF), id + PROFILE_ENDING);
  }

  /** None where the file is missing or damaged, since they can be timed again. */
  verdicts(key: RunKey): TrialResult[] {
    return (
      this.read(z.array(trialResultSchema), this.cache.find(SHELF, ProfileStore.idOf(key) + VERDICTS_ENDING)) ?? []
    );
  }

  addVerdicts(key: RunKey, verdicts: readonly TrialResult[]): void {
    const matterOf = ({ scheduleWins, ...matter }: TrialResult): string => Object.values(matter).join();
    const latest = new Map([...this.verdicts(key), ...verdicts].map((verdict) => [matterOf(verdict), verdict]));
    this.cache.store(SHELF, ProfileStore.idOf(key) + VERDICTS_ENDING, JSON.stringify([...latest.values()]));
  }

  list(): StoredProfile[] {
    const ids = this.cache
      .names(SHELF)
      .flatMap((name) => (name.endsWith(PROFILE_ENDING) ? name.slice(0, -PROFILE_ENDING.length) : []));
    return ids.flatMap((id) => {
      const path = this.cache.pathOf(SHELF, id + PROFILE_ENDING);
      const lastUsed = statSync(path, { throwIfNoEntry: false })?.mtime.toISOString();
      // A profile whose description is lost can still be listed and forgotten.
      return lastUsed ? { id, ...this.read(runSchema, this.cache.pathOf(SHELF, `${id}.json`)), lastUsed, path } : [];
    });
  }

  forget(id: string): void {
    for (const ending of [PROFILE_ENDING, '.json', VERDICTS_ENDING])
      rmSync(this.cache.pathOf(SHELF, id + ending), { force: true });
  }

  private read<T>(schema: z.ZodMiniType<T>, path = ''): T | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
    } catch {
      return undefined;
    }
  }
}
