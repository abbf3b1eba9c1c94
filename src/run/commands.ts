import { join } from 'node:path';
import type { LaunchDecision } from '../launch/decision.js';
import type { SiteFacts } from '../launch/facts.js';
import type { Launch, Launcher } from '../launch/launcher.js';
import { commandForEnv } from '../launch/program.js';
import type { RunRequest, Workspace } from '../launch/request.js';
import { encodeRuntimePlan } from '../libsplace/files/runtime-plan.js';
import { preloadSettings, type RunFiles } from '../libsplace/preload.js';
import { StorageError } from '../support/atomic-write.js';
import { hashOf } from '../support/cache.js';
import { draftPath } from '../support/drafts.js';
import { warning } from '../support/warnings.js';
import type { History } from './history.js';

/** Turns a decision into commands, and writes the files that they name. */
export function buildLaunch(
  request: RunRequest,
  workspace: Workspace,
  history: History,
  launcher: Launcher,
  facts: SiteFacts,
  decision: LaunchDecision,
): { launch: Launch; files: RunFiles } {
  const { libsplace } = decision;
  const files = libsplace ? filesFor(request, workspace, history, decision) : {};
  const program = libsplace
    ? ['env', ...preloadSettings(libsplace, request.libsplace, files, request.env), ...commandForEnv(request)]
    : request.line.command;
  const commands = launcher.commands(decision, facts, program);
  return {
    launch: decision.kind === 'placed' ? { plan: decision.plan, apply: decision.apply, ...commands } : commands,
    files,
  };
}

/** Where the cache takes no more files, prepares the launch again without what needs it, and at last as plain srun. */
export async function despiteFullDisk<T>(facts: SiteFacts, prepare: (facts: SiteFacts) => Promise<T>): Promise<T> {
  try {
    return await prepare(facts);
  } catch (error) {
    if (!(error instanceof StorageError)) throw error;
    const reason = error.message;
    if (facts.unwritable === undefined) return despiteFullDisk({ ...facts, unwritable: reason }, prepare);
    if (!facts.limits.canRunPlain) throw error;
    return prepare({ ...facts, obstacle: warning('no-storage', { reason }) });
  }
}

function filesFor(request: RunRequest, { cache }: Workspace, history: History, decision: LaunchDecision): RunFiles {
  const { nonblocking } = request.libsplace;
  const plan =
    decision.kind === 'placed'
      ? encodeRuntimePlan(decision.plan, { plays: decision.rankOfProcess, nonblocking, verdicts: history.trials() })
      : undefined;
  return {
    runtimePlan: plan && cache.store('runtime-plans', hashOf(plan), plan),
    summary: request.mode === 'execute' ? draftPath(join(cache.open('runs'), 'summary')) : undefined,
    profile: history.profileToWrite(),
  };
}
