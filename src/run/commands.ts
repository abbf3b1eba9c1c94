import { join } from 'node:path';
import type { PlacedDecision } from '../launch/decision.js';
import type { SiteFacts } from '../launch/facts.js';
import type { Launch } from '../launch/launcher.js';
import { commandForEnv } from '../launch/program.js';
import { encodeRuntimePlan } from '../libsplace/files/runtime-plan.js';
import { preloadSettings, type RunFiles } from '../libsplace/preload.js';
import { newProfileIn } from '../libsplace/recording.js';
import { formatRankOrder, rankOrderSettings } from '../mpi/cray-rank-order.js';
import { hostsOf } from '../plan/plan.js';
import { StorageError } from '../support/atomic-write.js';
import { hashOf } from '../support/cache.js';
import { draftPath } from '../support/drafts.js';
import { warning } from '../support/warnings.js';
import type { TuningSettings } from '../tuning/tuning.js';
import type { DecidedCandidate } from './candidates.js';
import type { HeldJob } from './on-nodes.js';

/** Turns a candidate into commands, and writes the files that they name. */
export function buildLaunch(
  job: HeldJob,
  candidate: DecidedCandidate,
  isRecorded: boolean,
): { launch: Launch; files: RunFiles } {
  const { request, launcher, facts } = job;
  const { decision } = candidate;
  const { libsplace } = decision;
  const files = libsplace ? filesFor(job, candidate, isRecorded) : {};
  const settings = [
    ...(libsplace ? preloadSettings(libsplace, request.libsplace, files, request.env) : []),
    ...(decision.kind === 'placed' && decision.tuning?.value ? tuningWords(job, decision.tuning.value) : []),
    ...(decision.kind === 'placed' && decision.apply === 'rank-order' ? rankOrderWords(job, decision) : []),
  ];
  const command = (decision.kind === 'placed' && decision.workers?.command) || request.line.command;
  const line = { ...request.line, command };
  const program = settings.length > 0 ? ['env', ...settings, ...commandForEnv({ ...request, line })] : command;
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

function rankOrderWords({ services }: HeldJob, { plan, rankOfProcess = [] }: PlacedDecision): string[] {
  const text = formatRankOrder(rankOfProcess, hostsOf(plan));
  return rankOrderSettings(services.cache.store('hostfiles', hashOf(text), text));
}

function tuningWords({ services }: HeldJob, { variables, file }: TuningSettings): string[] {
  const named = file && { [file.variable]: services.cache.store('tuning', hashOf(file.text), file.text) };
  return Object.entries({ ...variables, ...named }).map(([name, value]) => `${name}=${value}`);
}

function filesFor({ request, services, history }: HeldJob, candidate: DecidedCandidate, isRecorded: boolean): RunFiles {
  const { cache } = services;
  const { decision } = candidate;
  const { nonblocking, record, schedules } = request.libsplace;
  const verdicts = history.trials(candidate);
  const plan =
    decision.kind === 'placed'
      ? encodeRuntimePlan(decision.plan, {
          // Under `rank-order` MPI has renumbered the processes before libsplace sees them.
          plays: decision.apply === 'runtime' ? decision.rankOfProcess : undefined,
          nonblocking,
          reductions: schedules.reductions,
          verdicts,
        })
      : undefined;
  const folder = record ?? (isRecorded ? cache.open('runs') : undefined);
  return {
    runtimePlan: plan && cache.store('runtime-plans', hashOf(plan), plan),
    summary: request.mode === 'execute' ? draftPath(join(cache.open('runs'), 'summary')) : undefined,
    profile: folder === undefined ? undefined : newProfileIn(folder, request.line.command[0]),
  };
}
