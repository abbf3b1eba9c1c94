import type { SiteFacts } from '../launch/facts.js';
import type { Launcher } from '../launch/launcher.js';
import { isSurelyMissing, missingProgram } from '../launch/program.js';
import type { RunRequest } from '../launch/request.js';
import { handOver, handOverWholeJob } from '../launch/srun/hand-over.js';
import { ranksBeforeAllocation, readStepRequest } from '../slurm/step-request.js';
import { allocate, NOTHING_HELD } from './allocate.js';
import { buildLaunch, despiteFullDisk } from './commands.js';
import { decide, whyPlain } from './decide.js';
import { execute } from './execute.js';
import { noteOnGpus } from './gpu-notes.js';
import { History } from './history.js';
import { makePlans } from './plan.js';
import { probeStart } from './probe.js';
import { selectNodes } from './select.js';
import type { RunServices } from './services.js';

/** The whole of `splace run`. Returns the job's exit code. */
export async function run(request: RunRequest, services: RunServices): Promise<number> {
  const history = new History(request, services);
  const launcher = await probeStart(request, services);
  const options = whyPlain(launcher.facts) ? undefined : launcher.toAllocate;
  if (options) await check(request, services, history, launcher);
  if (options && request.mode === 'emit') {
    // With no nodes yet there is nothing to plan on.
    services.announce(handOverWholeJob(request));
    return 0;
  }

  const pin = options && (await selectNodes(request, services, options));
  const holding = options ? await allocate(request, services, options, pin) : NOTHING_HELD;
  try {
    const known: SiteFacts = { ...launcher.facts, ...(holding.refusal && { obstacle: holding.refusal }) };
    const probed: SiteFacts = whyPlain(known) ? known : { ...known, ...(await launcher.probe(holding.nodes)) };
    // An interrupt gives the nodes back, which is no fault of theirs to report.
    holding.interrupted?.throwIfAborted();

    const { decision, launch, files } = await despiteFullDisk(probed, async (facts) => {
      const { libsplace, ...plans } = await makePlans(request, services, history, facts);
      const decision = decide(request, { ...facts, libsplace }, { ...plans, isLearning: history.isLearning });
      return { decision, ...buildLaunch(request, services, history, launcher, facts, decision) };
    });
    for (const warning of decision.warnings) services.notices.warn(warning);
    await holding.beforeLaunch?.();
    const announced = { ...launch, allocate: holding.command };
    services.announce(request.mode === 'emit' ? handOver(request, services, announced) : announced);
    const note = decision.kind === 'placed' ? noteOnGpus(request, probed, decision.plan) : undefined;
    if (note) services.notices.inform(note.text);
    if (request.mode !== 'execute') return 0;

    const outcome = await execute(decision, launch, files, holding.nodes?.env ?? request.env, services);
    history.keep(outcome);
    if (note?.mayExplainFailure && outcome.exitCode !== 0 && outcome.decision.kind === 'placed')
      services.notices.inform(note.text);
    return outcome.exitCode;
  } finally {
    // A launch that is handed back starts after we have gone.
    if (request.mode !== 'emit') launcher.release?.();
    await holding.release?.();
  }
}

/** Wrong input is refused before anything is allocated. */
async function check(
  request: RunRequest,
  services: RunServices,
  history: History,
  { toAllocate = [], facts }: Launcher,
): Promise<void> {
  const ranks = request.storedPlan ? undefined : ranksBeforeAllocation(readStepRequest(toAllocate));
  services.usePartition(facts.partition);
  if (ranks !== undefined) await history.recall(ranks);
  await services.checkInputs(ranks);
  if (request.mode !== 'dry-run' && isSurelyMissing(request)) throw missingProgram(request);
}
