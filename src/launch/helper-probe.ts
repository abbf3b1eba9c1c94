import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { SplaceError } from '../input/errors.js';
import { compressHostlist } from '../input/hostlist.js';
import { hashOf } from '../plan/cache.js';
import type { Allocation } from '../slurm/allocation.js';
import type { Job } from './job.js';

const PATIENCE_MILLISECONDS = 60_000;

/**
 * Whether these nodes can run the helper, which fails if they do not share the cache folder or have another kind of
 * processor. It takes a short step of its own, so nodes that passed once are remembered.
 */
export async function runsOn(
  helper: string,
  hosts: readonly string[],
  { job: { cache }, allocation, env }: { job: Job; allocation: Allocation; env: NodeJS.ProcessEnv },
): Promise<boolean> {
  const record = `${hashOf(helper, env.SLURM_CLUSTER_NAME ?? '')}.hosts`;
  const path = cache.find('helpers', record);
  const known = new Set(path === undefined ? [] : readFileSync(path, 'utf8').split('\n'));
  const untried = hosts.filter((host) => !known.has(host));
  if (untried.length === 0) return true;
  const where = [
    `--jobid=${allocation.jobId}`,
    `--nodelist=${compressHostlist(untried)}`,
    `--nodes=${untried.length}`,
    `--ntasks=${untried.length}`,
  ];
  const how = ['--job-name=splace-probe', '--overlap', '--overcommit', '--mpi=none', '--input=none', '--chdir=/'];
  // What the job's steps inherit, such as output files, prologs and GPUs for each task, is not meant for this one.
  const bare = Object.entries(env).filter(
    ([name]) => !/^(SLURM|SRUN)_/.test(name) || /^SLURM_(CONF|WORKING_CLUSTER)/.test(name),
  );
  const { failed } = await execa('srun', [...where, ...how, helper, '--check'], {
    env: Object.fromEntries(bare),
    extendEnv: false,
    stdio: 'ignore',
    reject: false,
    timeout: PATIENCE_MILLISECONDS,
  });
  try {
    if (!failed) cache.store('helpers', record, [...known, ...untried].join('\n'));
  } catch (error) {
    // Without the record the next run merely asks again.
    if (!(error instanceof SplaceError)) throw error;
  }
  return !failed;
}
