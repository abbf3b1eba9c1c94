import type { RunRequest, Workspace } from '../launch/request.js';

/** Where Slurm does not say when the job ends. It matters only if splace is killed, on another machine. */
const LONGEST_JOB_MILLISECONDS = 30 * 24 * 3600 * 1000;

/** Keeps the launch's files in the cache while the job runs. A launch that is handed back lives as long as our parent. */
export function holdLaunchFiles({ mode, env }: RunRequest, { cache }: Workspace): void {
  const end = 1000 * Number(env.SLURM_JOB_END_TIME);
  // An administrator may extend the limit.
  const until = end > Date.now() ? end + (end - Date.now()) : Date.now() + LONGEST_JOB_MILLISECONDS;
  cache.holdUsed(mode === 'emit' ? process.ppid : process.pid, until);
}
