// Runs a small step through `splace run`, as a user would, and collects what was planned and what the ranks saw.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { runTool } from '../libsplace/build/compile.js';
import type { Plan } from '../plan/plan.js';
import { jobIdIn } from '../slurm/allocation.js';
import { type Cache, hashOf } from '../support/cache.js';
import { SplaceError } from '../support/errors.js';
import { packagePath, splaceCommand } from '../support/package-path.js';
import { makeScratchFolder } from '../support/scratch.js';

const WAIT_SECONDS = 30;
/** Ranks that take turns between the nodes need the hostfile, and MPI then needs the true node mapping. */
const PLACING = ['--mapper=cyclic', '--apply=launcher', '--strategy=none'];
/** Without a count of its own, the step would take that of the job around it. */
const SIZE = ['--nodes=2', '--ntasks=4', '--ntasks-per-node=2'];
const WITHOUT_MPI = [
  'sh',
  '-c',
  'echo splace-doctor $SLURM_PROCID $SLURMD_NODENAME $(sed -n "s/^Cpus_allowed_list://p" /proc/$$/status)',
];

export interface Trial {
  /** Unset if the step ran unplaced. */
  plan?: Plan;
  ranks: SeenRank[];
  /** What splace and Slurm said. */
  messages: string[];
  exitCode?: number;
}

export interface SeenRank {
  rank: number;
  host: string;
  cpus: string;
  /** The lowest rank that MPI believes to share the node. Unset without MPI. */
  leader?: number;
}

export interface TrialOptions {
  cache: Cache;
  env: NodeJS.ProcessEnv;
  srunOptions: string[];
  /** Unset where it cannot build a program. */
  mpicc?: string;
}

export async function runTrialStep({ cache, env, srunOptions, mpicc }: TrialOptions): Promise<Trial> {
  const planPath = join(
    makeScratchFolder(() => {}),
    'plan.json',
  );
  const program = mpicc && (await buildProgram(mpicc, cache, env));
  // An allocation that we are given may have one CPU on each node, and other steps at work.
  const fitting = jobIdIn(env) ? ['--overcommit', '--overlap'] : ['--time=2'];
  const options = [
    ...PLACING,
    ...SIZE,
    ...fitting,
    `--immediate=${WAIT_SECONDS}`,
    '--job-name=splace-doctor',
    ...srunOptions,
  ];
  const [node, ...words] = splaceCommand();
  const { stdout, stderr, exitCode } = await execa(
    node,
    [...words, 'run', '--launcher=srun', `--keep-plan=${planPath}`, ...options, ...(program ? [program] : WITHOUT_MPI)],
    { env, reject: false, stdin: 'ignore', timeout: 4000 * WAIT_SECONDS },
  );
  const ranks = [...stdout.matchAll(/splace-doctor (\d+) (\S+) (\S+)(?: (\d+))?$/gm)]
    .map(([, rank, host, cpus, leader]) => ({ rank: Number(rank), host, cpus, leader: leader ? +leader : undefined }))
    .sort((a, b) => a.rank - b.rank);
  const plan = existsSync(planPath) ? JSON.parse(readFileSync(planPath, 'utf8')) : undefined;
  return { plan, ranks, messages: stderr.split('\n').filter(Boolean), exitCode };
}

/** It goes into the cache, since the nodes must read it. It is built each time, as `mpicc` may name another MPI by now. */
async function buildProgram(mpicc: string, cache: Cache, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const name = `whereabouts-${hashOf(mpicc, env.PATH ?? '')}`;
  const source = packagePath('plugins/doctor/whereabouts.c');
  try {
    return await cache.build('helpers', name, (folder) => runTool(mpicc, [source, '-o', name], folder, env), {
      replaces: true,
    });
  } catch (error) {
    if (error instanceof SplaceError) return undefined;
    throw error;
  }
}
