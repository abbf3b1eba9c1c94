import { basename, dirname } from 'node:path';
import { companionOf } from '../pattern/profile/profile.js';
import type { LibsplaceWishes } from './wishes.js';

/** The files through which we and libsplace speak in one run. */
export interface RunFiles {
  runtimePlan?: string;
  profile?: string;
  summary?: string;
}

/** The words for `env` that put libsplace under the program, and under nothing else. */
export function preloadSettings(
  library: string,
  wishes: LibsplaceWishes,
  files: RunFiles,
  env: NodeJS.ProcessEnv,
): string[] {
  // Those without a value are set too, so that none is inherited from a use by hand.
  const variables = {
    ...loaderVariables(library, env),
    SPLACE_RUNTIME_PLAN: files.runtimePlan,
    SPLACE_REORDER: wishes.reorder ? '1' : '0',
    SPLACE_PROFILE: files.profile,
    SPLACE_RECORD_SECTION: wishes.section,
    SPLACE_TRACE: wishes.traces && files.profile ? companionOf(files.profile, 'trace') : undefined,
    SPLACE_PACK: wishes.packs ? '1' : undefined,
    SPLACE_SUMMARY: files.summary,
  };
  return Object.entries(variables).flatMap(([name, value = '']) => (value || env[name] ? `${name}=${value}` : []));
}

/** The loader splits LD_PRELOAD at blanks and colons, and its search path only at colons. */
function loaderVariables(library: string, env: NodeJS.ProcessEnv): Record<string, string> {
  const ahead = (name: string, first: string): Record<string, string> => ({
    [name]: env[name] ? `${first}:${env[name]}` : first,
  });
  if (!library.includes(' ')) return ahead('LD_PRELOAD', library);
  return { ...ahead('LD_PRELOAD', basename(library)), ...ahead('LD_LIBRARY_PATH', dirname(library)) };
}
