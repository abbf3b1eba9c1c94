import { realpathSync } from 'node:fs';
import { ProfileStore, type RunKey } from '../../libsplace/files/profile-store.js';
import { checkRanks, openPattern, type PatternSource } from '../../pattern/pattern.js';
import { InputError } from '../../support/errors.js';
import type { Job, Learning } from '../job.js';
import { locateProgram } from '../mpi-library.js';

/** `adopt` is given the profile that the job is to be planned by, or nothing if there is none. */
export function createLearning(adopt: (pattern: PatternSource | undefined) => void): Learning {
  let settledFor: number | undefined;
  return {
    async settle(job, ranks) {
      if (ranks === settledFor) return;
      settledFor = ranks;
      const [name, ...words] = job.line.command;
      const path = locateProgram(job);
      const key = { program: path ? realpathSync(path) : name, arguments: words, ranks, reorder: job.runtime.reorder };
      const pattern = await openStored(job, key);
      this.wanted = pattern ? undefined : key;
      this.known = pattern && key;
      adopt(pattern);
    },
  };
}

async function openStored({ cache, notices }: Job, key: RunKey): Promise<PatternSource | undefined> {
  const path = new ProfileStore(cache).find(key);
  if (path === undefined) return undefined;
  try {
    const source = openPattern(path);
    const pattern = await source.parse();
    checkRanks([pattern], key.ranks);
    notices.inform(`using profile ${ProfileStore.idOf(key)} of an earlier run (${path})`);
    return { ...source, parse: async () => pattern };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notices.inform(`${error.message}; that profile is not used`);
    return undefined;
  }
}
