import type { NodeSlots } from '../../plan/plan.js';
import { hasOption } from '../../slurm/command-line.js';
import { claimFreeNodes } from '../../slurm/node-claims.js';
import { areAlike, layOutStep, leavesCpus } from '../../slurm/step-layout.js';
import type { StepFacts, StepNode, StepSize } from '../../slurm/step-size.js';
import { attempt, type Fact } from '../../support/fact.js';
import type { RunRequest, Workspace } from '../request.js';

export interface TakenNodes {
  slots: NodeSlots[];
  release?(): void;
}

/** The step's nodes with their ranks. Where srun would make way for the job's other steps, only free nodes will do. */
export async function takeNodes(
  { mode }: RunRequest,
  { cache }: Workspace,
  jobId: string,
  facts: StepFacts,
  size: StepSize,
): Promise<Fact<TakenNodes>> {
  const { required, optional, ranks, ranksPerNode = 1 } = size;
  const wanted = size.nodes - required.length;
  const hasChoice = wanted > 0 && wanted < optional.length;
  if (hasChoice && size.nodes === 1) return { reason: 'one node leaves nothing to place' };
  if (hasChoice && !areAlike(optional)) return { reason: "the job's nodes are uneven, and Slurm chooses among them" };
  const withRequired = (others: StepNode[]): StepNode[] => {
    const taken = new Set([...required, ...others]);
    return facts.nodes.filter((node) => taken.has(node));
  };
  const first = withRequired(optional.slice(0, wanted));
  const { value: slots, reason } = layOutStep(facts, size, first);
  if (slots === undefined) return { reason };
  // Unless the options fix each node's count, srun puts ranks wherever other steps have left CPUs.
  const dependsOnOthers = leavesCpus(facts, first, slots) && size.nodes > 1 && ranks !== size.nodes * ranksPerNode;
  if (!(hasChoice || dependsOnOthers) || facts.isOwnJob || mode === 'dry-run' || hasOption(facts.options, 'overlap'))
    return { value: { slots } };
  const hostsOf = (nodes: StepNode[]): string[] => nodes.map(({ host }) => host);
  const needed = dependsOnOthers ? hostsOf(required) : [];
  const owner = mode === 'emit' ? process.ppid : process.pid;
  const { value: claim } = await attempt(() =>
    claimFreeNodes(jobId, needed, hostsOf(optional), wanted, cache.open('steps'), owner),
  );
  if (claim === undefined) return { reason: `cannot set aside ${size.nodes} nodes that are free of other steps` };
  const claimed = new Set(claim.hosts);
  const moved = layOutStep(facts, size, withRequired(optional.filter(({ host }) => claimed.has(host))));
  if (moved.value === undefined) claim.release();
  return moved.value ? { value: { slots: moved.value, release: claim.release } } : moved;
}
