import type { Job, Launch } from './job.js';
import { runInForeground } from './process/foreground.js';
import { handOver } from './srun/hand-over.js';
import { runWithSafetyNet } from './srun/safety-net.js';

/** Announces a launch and, unless this is a dry run, gives it our streams and signals. Returns the highest exit code. */
export async function carryOut(job: Job, launch: Launch, env = job.env): Promise<number> {
  job.announce(job.handsBack ? handOver(job, launch) : launch);
  if (job.dryRun || job.handsBack) return 0;
  const { processes, net } = launch;
  const { exitCode, wasRefused } = net
    ? await runWithSafetyNet(processes[0], net, env, job.notices)
    : { ...(await runInForeground(processes, env)), wasRefused: false };
  if (!wasRefused) launch.afterwards?.(exitCode);
  return exitCode;
}
