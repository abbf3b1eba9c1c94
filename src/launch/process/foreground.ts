import type { ChildProcess } from 'node:child_process';
import { largest } from '../../support/arrays.js';
import { reasonOf, SplaceError } from '../../support/errors.js';
import { codeOfSignal } from '../../support/exit-status.js';
import { findProgram } from '../../support/find-program.js';
import { JOB_SIGNALS } from '../../support/interruption.js';
import { spawnExactly } from '../../support/spawn-exactly.js';
import type { Invocation } from '../launcher.js';
import { GroupWitness } from './group-witness.js';
import { guardAgainstOrphans } from './orphan-guard.js';

export interface ProcessEnd {
  /** The highest of all processes. */
  exitCode: number;
  /** A signal reached us, or ended one of them. */
  wasSignalled: boolean;
  /** The first signal that reached us. */
  received?: NodeJS.Signals;
  /** A trial's time ran out. */
  wasStopped?: boolean;
}

/** One of several runs of a program. It gets no stdin, and its output goes to stderr, which leaves stdout for our answer. */
export interface AsTrial {
  /** After this long it is stopped. */
  seconds?: number;
}

/** Gives these processes our streams and signals until they have ended. */
export async function runInForeground(
  processes: Invocation[],
  env: NodeJS.ProcessEnv,
  trial?: AsTrial,
): Promise<ProcessEnd> {
  let received: NodeJS.Signals | undefined;
  let wasStopped = false;
  const witness = new GroupWitness();
  const guard = guardAgainstOrphans();
  const children: ChildProcess[] = [];
  const forward = async (signal: NodeJS.Signals): Promise<void> => {
    received ??= signal;
    // srun ends the job on a second interrupt within a second, so one from the terminal must not reach it twice.
    if (!(await witness.saw(signal))) for (const child of children) child.kill(signal);
  };
  for (const signal of JOB_SIGNALS) process.on(signal, forward);
  const stop = (): void => {
    wasStopped = true;
    for (const child of children) child.kill('SIGTERM');
  };
  const timer = trial?.seconds === undefined ? undefined : setTimeout(stop, 1000 * trial.seconds);
  try {
    const codes = processes.map(({ argv, env: changes }, index) => {
      // A shell tells a command its own path in this variable.
      const own = env._ === undefined ? {} : { _: findProgram(argv[0], env) ?? env._ };
      const child = spawnExactly(
        argv,
        { ...env, ...own, ...changes },
        {
          stdio: [index === 0 && !trial ? 'inherit' : 'ignore', trial ? process.stderr.fd : 'inherit', 'inherit'],
        },
      );
      guard(child);
      children.push(child);
      return exitCodeOf(child);
    });
    const exitCode = largest(await Promise.all(codes));
    const wasSignalled = received !== undefined || wasStopped || children.some(({ signalCode }) => signalCode !== null);
    return { exitCode, wasSignalled, received, wasStopped };
  } finally {
    clearTimeout(timer);
    // Only a process that could not be started leaves others running here.
    for (const child of children) child.kill();
    for (const signal of JOB_SIGNALS) process.off(signal, forward);
    witness.dismiss();
  }
}

function exitCodeOf(child: ChildProcess): Promise<number> {
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(new SplaceError(`cannot start ${child.spawnfile}: ${reasonOf(error)}`)));
    child.on('exit', (code, signal) => resolve(signal ? codeOfSignal(signal) : (code ?? 1)));
  });
}
