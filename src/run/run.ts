import type { RunRequest } from '../launch/request.js';
import { handOver } from '../launch/srun/hand-over.js';
import { planCandidates } from './candidates.js';
import { buildLaunch, despiteFullDisk } from './commands.js';
import { execute } from './execute.js';
import { noteOnGpus } from './gpu-notes.js';
import { holdLaunchFiles } from './hold-files.js';
import { keepOutcome, withoutFailing } from './keep.js';
import { type HeldJob, onNodes } from './on-nodes.js';
import type { RunServices } from './services.js';
import { describeTuning } from './tuning.js';

/** The whole of `splace run`. Returns the job's exit code. */
export async function run(request: RunRequest, services: RunServices): Promise<number> {
  return (await onNodes(request, services, runOnce)) ?? 0;
}

async function runOnce(job: HeldJob): Promise<number> {
  const { request, services, history, holding } = job;
  const { notices } = services;
  const { isLearning } = history;
  const { candidate, line, launch, files } = await despiteFullDisk(job.facts, async (facts) => {
    const wanted = { range: isLearning ? 'hopeful' : 'asked', isRecorded: isLearning } as const;
    await history.consider(await planCandidates(request, services, facts, wanted), facts);
    const chosen = history.choose();
    return { ...chosen, ...buildLaunch({ ...job, facts }, chosen.candidate, isLearning) };
  });
  const { decision } = candidate;
  if (line) notices.inform(line);
  const tuned = describeTuning(decision);
  if (tuned) notices.inform(tuned);
  if (decision.kind === 'placed' && decision.workers) notices.inform(decision.workers.line);
  for (const warning of decision.warnings) notices.warn(warning);
  await holding.beforeLaunch?.();
  const announced = { ...launch, allocate: holding.command };
  services.announce(request.mode === 'emit' ? handOver(request, services, announced) : announced);
  const note = decision.kind === 'placed' ? noteOnGpus(request, job.facts, decision.plan) : undefined;
  if (note) notices.inform(note.text);
  if (request.mode === 'dry-run') return 0;
  holdLaunchFiles(request, services);
  const { profile } = files;
  const open = profile ? withoutFailing(() => history.begin(candidate, profile), notices.inform) : undefined;
  if (request.mode === 'emit') return 0;

  const outcome = await execute(decision, launch, files, holding.nodes?.env ?? request.env, services);
  if (note?.mayExplainFailure && outcome.exitCode !== 0 && outcome.decision.kind === 'placed')
    notices.inform(note.text);
  for (const text of keepOutcome(request, history, { candidate, open, outcome }).lines) notices.inform(text);
  return outcome.exitCode;
}
