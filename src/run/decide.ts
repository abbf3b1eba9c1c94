// Chooses how a job is launched. It reads no file and asks nobody: all that it knows is in its arguments.
import { type LaunchDecision, type PlacedDecision, startingHosts } from '../launch/decision.js';
import { helperOf, type SiteFacts } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import { ranksInBlocks } from '../libsplace/files/runtime-plan.js';
import { fitsPmi2, fitsPmix, isInBlocks, pmiMapping } from '../mpi/pmi-mapping.js';
import { hostsOf, type Plan } from '../plan/plan.js';
import { type Warning, warning } from '../support/warnings.js';
import { setUpWorkers, whyNotFollowed } from './workers.js';

export type Wishes = Pick<RunRequest, 'apply' | 'binder' | 'libsplace' | 'learning' | 'tools' | 'training'>;

/** What there is to choose from. */
export interface Plans {
  best?: Plan;
  /** Ranks stay in blocks, and only the order of the nodes is planned. It is made only if `best` cannot be applied. */
  inBlocks?: Plan;
  /** The run is measured, as under `--pattern auto`, though the user has asked for no file. */
  isRecorded?: boolean;
}

export function decide(request: Wishes, facts: SiteFacts, plans: Plans): LaunchDecision {
  const plain = (reason: Warning): LaunchDecision =>
    withLibsplace(request, facts, plans, { kind: 'plain', reason, warnings: [reason] });
  const obstacle = whyPlain(facts);
  if (obstacle) return plain(obstacle);
  const { apply, warnings } = chooseApplyMode(request, facts, plans.best);
  const plan = apply === 'nodes' ? plans.inBlocks : plans.best;
  if (plan === undefined) throw new Error(`there is no plan to apply by ${apply}`);
  // Rank 0's node comes first, so that rank 0 is still the process that the launcher gives stdin to.
  const firstHost = apply === 'runtime' ? plan.ranks[0].host : undefined;
  // Cray's MPI fills the nodes in Slurm's order, so for it they keep that.
  const rankOfProcess = apply === 'runtime' || apply === 'rank-order' ? ranksInBlocks(plan, firstHost) : undefined;
  const reason = whyUnstartable(request, facts, startingHosts({ plan, rankOfProcess }));
  if (reason) return plain(warning('mapping-too-long', { reason }));
  const helper = helperOf(facts);
  const { training } = request;
  const unordered = training && (whyNotFollowed(training, plan) ?? helper.reason);
  if (unordered) return plain(warning('order-not-applied', { reason: unordered }));
  const isUnbound = helper.reason !== undefined && facts.limits.binds && request.binder !== 'none';
  return withLibsplace(request, facts, plans, {
    kind: 'placed',
    plan,
    apply,
    rankOfProcess,
    helper: helper.value,
    ...(training && { workers: setUpWorkers(training, plan) }),
    warnings: [...(isUnbound ? [warning('no-helper', { reason: helper.reason })] : []), ...warnings],
  });
}

/** Why the job runs as it stands, whatever plan could be made. */
export function whyPlain(facts: SiteFacts): Warning | undefined {
  const { reason } = helperOf(facts);
  const isMisled = reason !== undefined && facts.limits.nodeMapping === 'pmi2';
  return facts.obstacle ?? (isMisled ? warning('no-helper-for-mpi', { reason }) : undefined);
}

/** The first way to apply the plan that the user allows and that is safe. */
export function chooseApplyMode(
  request: Wishes,
  facts: SiteFacts,
  best?: Plan,
): Pick<PlacedDecision, 'apply' | 'warnings'> {
  if (best === undefined) return { apply: 'nodes', warnings: [] };
  if (usesRankOrder(request, facts, best)) return { apply: 'rank-order', warnings: [] };
  const reason = request.apply === 'rank-order' ? whyNoRankOrder(request, facts) : undefined;
  const { apply, warnings } = chooseOwnMode(request, facts, best);
  return { apply, warnings: [...(reason ? [warning('no-rank-order', { reason })] : []), ...warnings] };
}

/** A plan that is Slurm's own order needs no file. */
function usesRankOrder(request: Wishes, facts: SiteFacts, best: Plan): boolean {
  const isWanted = request.apply === 'rank-order' || (request.apply === 'auto' && facts.mpi.readsRankOrder);
  if (!isWanted || whyNoRankOrder(request, facts)) return false;
  return ranksInBlocks(best).some((rank, process) => rank !== process);
}

/** A rank that cannot read the file ends the job. It lies in the cache, so it is read wherever the helper runs. */
function whyNoRankOrder({ training }: Wishes, facts: SiteFacts): string | undefined {
  if (training) return 'a training job takes its ranks from Slurm';
  if (!facts.limits.canRunPlain) return 'the launcher is not srun';
  return facts.limits.mayLackHelper ? 'the tasks may see other files than splace does' : helperOf(facts).reason;
}

function chooseOwnMode(request: Wishes, facts: SiteFacts, best: Plan): Pick<PlacedDecision, 'apply' | 'warnings'> {
  const cause = whyUnstartable(request, facts, hostsOf(best));
  if (!wantsRenumbering(request, facts, best) && cause === undefined) return { apply: 'launcher', warnings: [] };
  const libsplace = request.apply === 'launcher' || mayLackMpi(request, facts) ? undefined : facts.libsplace;
  if (libsplace?.value) return { apply: 'runtime', warnings: [] };
  if (libsplace?.reason && cause === undefined)
    return { apply: 'launcher', warnings: [warning('cannot-renumber', { reason: libsplace.reason })] };
  const reason = [libsplace?.reason, cause].filter(Boolean).join(', and ');
  return { apply: 'nodes', warnings: [warning('blocks-only', { reason })] };
}

export function wantsRenumbering(request: Wishes, facts: SiteFacts, best: Plan): boolean {
  return (
    request.apply === 'runtime' ||
    (request.apply === 'auto' &&
      !mayLackMpi(request, facts) &&
      !usesRankOrder(request, facts, best) &&
      whyUnstartable(request, facts, hostsOf(best)) !== undefined)
  );
}

/** Renumbering does nothing for a wrapper that starts no MPI, whereas an order of the nodes serves any. A profile shows one. */
function mayLackMpi({ apply, learning, tools }: Wishes, { mpi }: SiteFacts): boolean {
  return apply === 'auto' && mpi.name === 'unknown' && !mpi.path && !tools.mpicc && !learning;
}

/** What libsplace would do in this run, apart from renumbering. */
export function usesOfLibsplace({ libsplace }: Wishes, isRecorded = false, plan?: Plan): string[] {
  const uses = {
    recorded: libsplace.record !== undefined || isRecorded,
    reordered: libsplace.reorder,
    packed: libsplace.packs,
    scheduled: plan?.schedules,
  };
  return Object.entries(uses).flatMap(([use, isWanted]) => (isWanted ? use : []));
}

/** Why the launcher cannot start processes on these hosts, in this order, and leave MPI knowing who shares a node. */
function whyUnstartable({ apply }: Wishes, facts: SiteFacts, hosts: string[]): string | undefined {
  const { limits, mpi } = facts;
  if (limits.nodeMapping === 'pmix') return fitsPmix(hosts) ? undefined : 'the node mapping is too long for PMIx';
  const needsHelper = limits.nodeMapping === 'pmi2' || (limits.startsOnlyBlocks && !isInBlocks(hosts));
  if (!needsHelper) return undefined;
  // Should the helper be missing, the mapping is Slurm's own.
  if (limits.mayLackHelper && !fitsPmi2(hosts)) return 'the node mapping is too long for PMI-2';
  // PMI-1 clients can do without the mapping. Behind a wrapper, a user who asks srun for `launcher` is taken to know.
  const canDoWithout =
    mpi.protocol === 'pmi1' || (mpi.protocol === undefined && apply === 'launcher' && !limits.startsOnlyBlocks);
  return (
    helperOf(facts).reason ?? (canDoWithout || pmiMapping(hosts) ? undefined : 'the node mapping is too long for PMI-2')
  );
}

function withLibsplace(
  request: Wishes,
  { libsplace }: SiteFacts,
  { isRecorded }: Plans,
  decision: LaunchDecision,
): LaunchDecision {
  const placed = decision.kind === 'placed' ? decision : undefined;
  const uses = usesOfLibsplace(request, isRecorded, placed?.plan);
  if (uses.length === 0 && placed?.apply !== 'runtime') return decision;
  if (libsplace?.reason === undefined) return { ...decision, libsplace: libsplace?.value };
  const missing = warning('no-libsplace', { reason: libsplace.reason, wanted: uses.join(' or ') });
  return { ...decision, warnings: [...decision.warnings, missing] };
}
