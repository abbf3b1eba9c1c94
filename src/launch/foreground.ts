import { type ChildProcess, spawn } from 'node:child_process';
import { reasonOf, SplaceError } from '../input/errors.js';
import { largest } from '../support/arrays.js';
import { codeOfSignal } from '../support/exit-status.js';
import { GroupWitness } from './group-witness.js';
import type { Job, Launch } from './job.js';
import { guardAgainstOrphans } from './orphan-guard.js';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2', 'SIGALRM'] as const;

/** Announces a launch and, unless this is a dry run, gives it our streams and signals. Returns the highest exit code. */
export async function carryOut(job: Job, launch: Launch, env = job.env): Promise<number> {
  job.announce(launch);
  if (job.dryRun || job.handsBack) return 0;
  const exitCode = await runInForeground(launch, env);
  launch.afterwards?.(exitCode);
  return exitCode;
}

export async function runInForeground(launch: Launch, env: NodeJS.ProcessEnv): Promise<number> {
  const witness = new GroupWitness();
  const guard = guardAgainstOrphans();
  const children: ChildProcess[] = [];
  const forward = async (signal: NodeJS.Signals): Promise<void> => {
    // srun ends the job on a second interrupt within a second, so one from the terminal must not reach it twice.
    if (!(await witness.saw(signal))) for (const child of children) child.kill(signal);
  };
  for (const signal of FORWARDED) process.on(signal, forward);
  try {
    const codes = launch.processes.map(({ argv: [file, ...args], env: changes }, index) => {
      const child = spawn(file, args, {
        env: { ...env, ...changes },
        stdio: [index === 0 ? 'inherit' : 'ignore', 'inherit', 'inherit'],
      });
      guard(child);
      children.push(child);
      return exitCodeOf(child);
    });
    return largest(await Promise.all(codes));
  } finally {
    // Only a process that could not be started leaves others running here.
    for (const child of children) child.kill();
    for (const signal of FORWARDED) process.off(signal, forward);
    witness.dismiss();
  }
}

function exitCodeOf(child: ChildProcess): Promise<number> {
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(new SplaceError(`cannot start ${child.spawnfile}: ${reasonOf(error)}`)));
    child.on('exit', (code, signal) => resolve(signal ? codeOfSignal(signal) : (code ?? 1)));
  });
}
