import { statSync } from 'node:fs';
import type { LaunchDecision } from '../launch/decision.js';
import type { Launch } from '../launch/launcher.js';
import { type AsTrial, type ProcessEnd, runInForeground } from '../launch/process/foreground.js';
import type { Workspace } from '../launch/request.js';
import { runWithSafetyNet } from '../launch/srun/safety-net.js';
import { type RunSummary, readSummary } from '../libsplace/files/summary.js';
import type { RunFiles } from '../libsplace/preload.js';

/** What became of a run. */
export interface Outcome extends ProcessEnd {
  /** What really ran: `plain` if srun refused a placed step. */
  decision: LaunchDecision;
  /** From starting the launcher to its end. */
  seconds: number;
  files: RunFiles;
  /** What libsplace reported, if it was asked to and had room for it. */
  summary?: RunSummary;
}

/** Gives the launch our streams and signals until it has ended. */
export async function execute(
  decision: LaunchDecision,
  { processes, net }: Launch,
  files: RunFiles,
  env: NodeJS.ProcessEnv,
  { notices }: Workspace,
  trial?: AsTrial,
): Promise<Outcome> {
  const start = performance.now();
  const { refusal, ...end } = net
    ? await runWithSafetyNet(processes[0], net, env, notices, trial)
    : { ...(await runInForeground(processes, env, trial)), refusal: undefined };
  const seconds = (performance.now() - start) / 1000;
  if (refusal) return { decision: { kind: 'plain', reason: refusal, warnings: [refusal] }, ...end, seconds, files: {} };
  // An empty summary met a full disk, which libsplace has said itself.
  const path =
    files.summary && statSync(files.summary, { throwIfNoEntry: false })?.size !== 0 ? files.summary : undefined;
  return { decision, ...end, seconds, files, summary: path === undefined ? undefined : readSummary(path) };
}
