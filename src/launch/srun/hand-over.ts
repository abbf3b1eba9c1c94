// The SPANK plugin replaces its srun with whatever the planner prints. Were that the placed srun itself, nobody would
// be left to notice a refusal. So it is a second, short command of ours, which finds the launch in the cache.
import { readFileSync } from 'node:fs';
import { hashOf } from '../../support/cache.js';
import { createNotices } from '../../support/notices.js';
import { splaceCommand } from '../../support/package-path.js';
import type { Invocation, Job, Launch, SafetyNet } from '../job.js';
import { runWithSafetyNet } from './safety-net.js';

interface HandedOver {
  placed: Invocation;
  net: SafetyNet;
  isStrict: boolean;
  isQuiet: boolean;
}

export function handOver({ cache, isStrict, isQuiet }: Job, launch: Launch): Launch {
  if (launch.net === undefined) return launch;
  const handed: HandedOver = { placed: launch.processes[0], net: launch.net, isStrict, isQuiet };
  // JSON would leave out the variables that are to be removed.
  const text = JSON.stringify(handed, (key, value) => (key === 'env' ? Object.entries(value).map(dropUnset) : value));
  const argv = [...splaceCommand(), 'run', `--resume-launch=${cache.store('launches', hashOf(text), text)}`];
  return { ...launch, processes: [{ argv, env: {} }] };
}

/** Returns the job's exit code. */
export async function resumeLaunch(path: string, print: (message: string) => void): Promise<number> {
  const { placed, net, isStrict, isQuiet }: HandedOver = JSON.parse(readFileSync(path, 'utf8'), (key, value) =>
    key === 'env' ? Object.fromEntries(value) : value,
  );
  const notices = createNotices(isQuiet ? () => {} : print, isStrict);
  return (await runWithSafetyNet(placed, net, process.env, notices)).exitCode;
}

function dropUnset([name, value]: [string, unknown]): unknown[] {
  return value === undefined ? [name] : [name, value];
}
