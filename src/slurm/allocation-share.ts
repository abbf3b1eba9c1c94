import { describeHosts } from '../input/hostlist.js';
import { dealRanks } from '../plan/job-shape.js';
import type { NodeSlots } from '../plan/plan.js';
import { sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { Allocation } from './allocation.js';
import type { StepRequest } from './step-request.js';

/** The nodes and ranks of a job that takes part of an allocation without srun. It reads the options as srun broadly does. */
export function shareAllocation(request: StepRequest, allocation: Allocation): NodeSlots[] {
  const { ranks, nodes, required, optional } = sizeStep(request, allocation);
  return layOutStep(request, allocation, [...required, ...optional].slice(0, nodes), ranks);
}

interface StepSize {
  ranks: number;
  nodes: number;
  /** Nodes that the step must have, and those from which the rest may be taken. */
  required: string[];
  optional: string[];
}

function sizeStep(request: StepRequest, allocation: Allocation): StepSize {
  const required = request.hosts ?? [];
  checkAllocated(required, allocation);
  const barred = new Set([...required, ...request.excluded]);
  const optional = allocation.hosts.slice(request.relative).filter((host) => !barred.has(host));
  const available = required.length + optional.length;
  if (available < (request.nodes?.min ?? 1)) {
    throw new InputError(
      `${request.nodes?.min ?? 1} nodes are wanted, but job ${allocation.jobId} has ${available} to offer`,
    );
  }
  const most = Math.min(available, request.nodes?.max ?? (required.length || available));
  const ranks =
    request.ranks ??
    (request.ranksPerNode && most * request.ranksPerNode) ??
    allocation.ranks ??
    most * (allocation.ranksPerNode ?? 1);
  const nodes = Math.min(most, ranks);
  if (nodes < required.length) throw new InputError(`${required.length} nodes are named for a step of ${nodes}`);
  return {
    ranks,
    nodes,
    required,
    optional: request.relative === undefined ? optional : optional.slice(0, nodes - required.length),
  };
}

function layOutStep(
  request: StepRequest,
  allocation: Allocation,
  hosts: readonly string[],
  ranks: number,
): NodeSlots[] {
  const chosen = new Set(hosts);
  const nodes = [...allocation.hosts.keys()].filter((node) => chosen.has(allocation.hosts[node]));
  const holds = (perNode: number | undefined): number | undefined =>
    perNode && perNode * nodes.length >= ranks ? perNode : undefined;
  if (request.ranksPerNode && !holds(request.ranksPerNode)) {
    throw new InputError(`${ranks} ranks do not fit on ${nodes.length} nodes with ${request.ranksPerNode} on each`);
  }
  const limit = request.ranksPerNode ?? holds(allocation.ranksPerNode) ?? ranks;
  const room = nodes.map((node) => Math.min(limit, roomOn(node, request, allocation)));
  // The job's own layout also reflects GPUs and packing, which the CPU counts do not show.
  const granted = nodes.map((node) => allocation.tasksPerNode?.[node] ?? 0);
  const isGranted = sum(granted) === ranks && granted.every((count, index) => count <= room[index]);
  const counts = isGranted ? granted : dealRanks(ranks, room);
  const slots = nodes.map((node, index) => ({ host: allocation.hosts[node], ranks: counts[index] }));
  checkFit(slots, request, allocation);
  return slots;
}

/** Slurm does not reliably check this for a hostfile, and would start more ranks on a node than it has CPUs. */
export function checkFit(slots: readonly NodeSlots[], request: StepRequest, allocation: Allocation): void {
  checkAllocated(
    slots.map(({ host }) => host),
    allocation,
  );
  if (request.overcommit || allocation.overcommit) return;
  const nodeOf = new Map(allocation.hosts.map((host, node) => [host, node]));
  for (const { host, ranks } of slots) {
    const node = nodeOf.get(host) ?? 0;
    if (ranks <= roomOn(node, request, allocation)) continue;
    const needed = ranks * (cpusPerTaskOf(request, allocation) ?? 1);
    throw new InputError(
      `the ${ranks} ranks on ${host} need ${needed} CPUs, but job ${allocation.jobId} has ${allocation.cpus[node]} there`,
      {
        hint: 'Lower -n or --cpus-per-task, allocate more, or add --overcommit.',
      },
    );
  }
}

function cpusPerTaskOf(request: StepRequest, allocation: Allocation): number | undefined {
  return request.cpusPerTask ?? allocation.cpusPerTask;
}

function roomOn(node: number, request: StepRequest, allocation: Allocation): number {
  return Math.floor(allocation.cpus[node] / (cpusPerTaskOf(request, allocation) ?? 1));
}

function checkAllocated(hosts: readonly string[], allocation: Allocation): void {
  const allocated = new Set(allocation.hosts);
  const outside = hosts.filter((host) => !allocated.has(host));
  if (outside.length === 0) return;
  throw new InputError(
    `job ${allocation.jobId} has ${describeHosts(allocation.hosts)}, but not ${describeHosts(outside)}`,
  );
}
