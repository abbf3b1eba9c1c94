import { findProgram } from '../support/find-program.js';

export type Topic =
  'slurm' | 'topology' | 'routes' | 'compiler' | 'mpi' | 'cache' | 'hwloc' | 'gpus' | 'nodes' | 'launch';

/** A `gap` costs something. An `option` is a part that a site may well do without. */
export type Finding =
  | { topic: Topic; status: 'ok'; found: string }
  | { topic: Topic; status: 'gap' | 'option'; found: string; lost: string; remedy: string };

export const SHARE_THE_CACHE = 'export SPLACE_CACHE_DIR=DIR, with a folder of yours on a shared file system';

export const ok = (topic: Topic, found: string): Finding => ({ topic, status: 'ok', found });

export function gap(topic: Topic, found: string, lost: string, remedy: string): Finding {
  return { topic, status: 'gap', found, lost, remedy };
}

export function option(topic: Topic, found: string, lost: string, remedy: string): Finding {
  return { topic, status: 'option', found, lost, remedy };
}

/** The command that installs a package here, given its names on Debian and on the systems that use RPM. */
export function install(debian: string, rpm: string, env: NodeJS.ProcessEnv): string {
  const tool = ['dnf', 'zypper', 'yum'].find((name) => findProgram(name, env));
  return tool ? `sudo ${tool} install ${rpm}` : `sudo apt-get install ${debian}`;
}
