// The SPANK plugin replaces its srun with whatever the planner prints. Were that the placed srun itself, nobody would
// be left to notice a refusal. So it is a second, short command of ours, which finds the launch in the cache.
import { readFileSync } from 'node:fs';
import { wordsOf } from '../../slurm/command-line.js';
import { StorageError } from '../../support/atomic-write.js';
import { hashOf } from '../../support/cache.js';
import { createNotices } from '../../support/notices.js';
import { splaceCommand } from '../../support/package-path.js';
import type { Invocation, Launch, SafetyNet } from '../launcher.js';
import type { RunRequest, Workspace } from '../request.js';
import { runWithSafetyNet } from './safety-net.js';

interface HandedOver extends Pick<RunRequest, 'isStrict' | 'isQuiet'> {
  placed: Invocation;
  net: SafetyNet;
}

export function handOver({ isStrict, isQuiet }: RunRequest, { cache }: Workspace, launch: Launch): Launch {
  if (launch.net === undefined) return launch;
  const handed: HandedOver = { placed: launch.processes[0], net: launch.net, isStrict, isQuiet };
  // JSON would leave out the variables that are to be removed.
  const text = JSON.stringify(handed, (key, value) => (key === 'env' ? Object.entries(value).map(dropUnset) : value));
  try {
    const argv = [...splaceCommand(), 'run', `--resume-launch=${cache.store('launches', hashOf(text), text)}`];
    return { ...launch, processes: [{ argv, env: {} }] };
  } catch (error) {
    // The step can still run, without its net.
    if (error instanceof StorageError) return launch;
    throw error;
  }
}

/** A launch that is the whole of `splace run`, for a job that has no nodes yet. */
export function handOverWholeJob({ line }: RunRequest): Launch {
  const own = line.own.filter((word) => word !== '--emit-launch');
  const argv = [...splaceCommand(), 'run', '--fallback', ...own, ...wordsOf(line.options), '--', ...line.command];
  return { processes: [{ argv, env: {} }] };
}

/** Returns the job's exit code. */
export async function resumeLaunch(
  path: string,
  env: NodeJS.ProcessEnv,
  print: (message: string) => void,
): Promise<number> {
  const { placed, net, isStrict, isQuiet }: HandedOver = JSON.parse(readFileSync(path, 'utf8'), (key, value) =>
    key === 'env' ? Object.fromEntries(value) : value,
  );
  return (await runWithSafetyNet(placed, net, env, createNotices(isQuiet ? () => {} : print, isStrict))).exitCode;
}

function dropUnset([name, value]: [string, unknown]): unknown[] {
  return value === undefined ? [name] : [name, value];
}
