// The stages that `run` and `compare` share: check, select, allocate and probe.
import { ranksOf, type SiteFacts } from '../launch/facts.js';
import type { Launcher } from '../launch/launcher.js';
import { isSurelyMissing, missingProgram } from '../launch/program.js';
import type { RunRequest } from '../launch/request.js';
import { handOverWholeJob } from '../launch/srun/hand-over.js';
import { ranksBeforeAllocation, readStepRequest } from '../slurm/step-request.js';
import { allocate, type Holding, NOTHING_HELD } from './allocate.js';
import { whyPlain } from './decide.js';
import { History } from './history.js';
import { probeStart } from './probe.js';
import { selectNodes, withSegment } from './select.js';
import type { RunServices } from './services.js';
import { describeTraffic, obstacleTo, withTraining } from './training.js';

/** A job whose nodes are held and known. */
export interface HeldJob {
  request: RunRequest;
  services: RunServices;
  history: History;
  launcher: Launcher;
  holding: Holding;
  facts: SiteFacts;
}

/** Does `work` while the nodes are held. Gives nothing where the whole job is handed back to the SPANK plugin. */
export async function onNodes<T>(
  asked: RunRequest,
  services: RunServices,
  work: (job: HeldJob) => Promise<T>,
): Promise<T | undefined> {
  const request = await withTraining(asked, services);
  const history = new History(request, services);
  const launcher = await probeStart(request, services);
  const options = whyPlain(launcher.facts) ? undefined : launcher.toAllocate;
  if (options) await check(request, services, history, launcher);
  if (options && request.mode === 'emit') {
    // With no nodes yet there is nothing to plan on.
    services.announce(handOverWholeJob(request));
    return undefined;
  }

  const wanted = options && (await withSegment(request, services, options, launcher.facts.partition));
  const pin = wanted && (await selectNodes(request, services, wanted));
  const holding = wanted ? await allocate(request, services, wanted, pin) : NOTHING_HELD;
  try {
    const known: SiteFacts = { ...launcher.facts, ...(holding.refusal && { obstacle: holding.refusal }) };
    const facts: SiteFacts = whyPlain(known) ? known : { ...known, ...(await launcher.probe(holding.nodes)) };
    facts.obstacle ??= obstacleTo(request, facts);
    // An interrupt gives the nodes back, which is no fault of theirs to report.
    holding.interrupted?.throwIfAborted();
    const ranks = ranksOf(facts);
    if (ranks !== undefined) {
      if (facts.partition !== undefined) services.usePartition(facts.partition);
      describeTraffic(request, services, ranks);
      await history.recall(ranks);
    }
    return await work({ request, services, history, launcher, holding, facts });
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
  if (ranks !== undefined) {
    describeTraffic(request, services, ranks);
    await history.recall(ranks);
  }
  await services.checkInputs(ranks);
  if (request.mode !== 'dry-run' && isSurelyMissing(request)) throw missingProgram(request);
}
