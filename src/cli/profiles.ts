import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { KeptFiles } from '../history/kept-files.js';
import { catchUp } from '../history/open-runs.js';
import { ProfileStore, type StoredProfile } from '../history/profile-store.js';
import { excerpt, InputError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import type { Context } from './context.js';

/** The cache has the profiles of 0.1.0, and takes new ones where their own folder cannot. */
export function profileStoreOf({ settings, cache, home }: Context): ProfileStore {
  return new ProfileStore(new KeptFiles([settings['profile-dir'], cache.pathOf('profiles', '')], home));
}

/** With all that killed runs have left. */
export function wholeProfileStore(context: Context): ProfileStore {
  const store = profileStoreOf(context);
  catchUp(store);
  return store;
}

/** `which` is an id, the name of `auto:NAME` or a program. */
export function profilesOf(store: ProfileStore, which: string): StoredProfile[] {
  const path = findProgram(which, process.env);
  const wanted = [which, ...(path ? [realpathSync(path)] : [])];
  const found = store
    .list()
    .filter(({ id, name = '', program = '' }) =>
      [id, name, program, basename(program)].some((known) => known !== '' && wanted.includes(known)),
    );
  if (found.length > 0) return found;
  throw new InputError(`no profile is kept for ${excerpt(which)}`, { hint: 'See `splace profiles list`.' });
}

/** The file of the profile with this id, or of the one that `auto:NAME` has used last. */
export function pathOfProfile(context: Context, which: string): string | undefined {
  return wholeProfileStore(context)
    .list()
    .filter(({ id, name }) => id === which || (name !== undefined && `auto:${name}` === which))
    .sort((a, b) => b.lastUsed.localeCompare(a.lastUsed))[0]?.path;
}
