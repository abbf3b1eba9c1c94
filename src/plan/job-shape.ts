import type { Fabric } from '../fabric/fabric.js';
import { hostsByIsland } from '../fabric/islands.js';
import { sortHosts } from '../input/hostlist.js';
import { checkLimit } from '../input/limits.js';
import { sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { NodeSlots } from './plan.js';

/** A job as Slurm's options describe it. What is left out follows from the rest, the pattern and the fabric. */
export interface JobShape {
  hosts?: readonly string[];
  nodes?: number;
  ranks?: number;
  /** The most on any node, or exactly how many on each of `hosts`. */
  ranksPerNode?: number | readonly number[];
  /** With a count for each host: Slurm's blocks follow `hosts` as they stand, and not their names. */
  isInSlurmOrder?: boolean;
}

/** The job's nodes in Slurm's order, with the ranks that each takes. */
export function resolveShape(shape: JobShape, patternRanks?: number, fabric?: Fabric): NodeSlots[] {
  const { ranksPerNode } = shape;
  const named = shape.hosts && [...new Set(shape.hosts)];
  if (typeof ranksPerNode === 'object')
    return exactSlots(shape, ranksPerNode, named ?? firstHosts(ranksPerNode.length, fabric));
  const asked = shape.nodes ?? named?.length;
  const ranks = shape.ranks ?? (asked && ranksPerNode && asked * ranksPerNode) ?? patternRanks ?? asked;
  if (ranks === undefined)
    throw new InputError('the size of the job is not known', { hint: 'Give -n, -N or --nodelist.' });
  checkLimit('ranks', ranks);
  const nodes = Math.min(ranks, asked ?? (ranksPerNode ? Math.ceil(ranks / ranksPerNode) : unknownNodes(ranks)));
  if (ranksPerNode && ranks > nodes * ranksPerNode) {
    throw new InputError(`${ranks} ranks do not fit on ${nodes} nodes with ${ranksPerNode} on each`);
  }
  if (named && named.length < nodes)
    throw new InputError(`${nodes} nodes are wanted, but only ${named.length} are named`);
  const hosts = named ? sortHosts(named).slice(0, nodes) : firstHosts(nodes, fabric);
  const counts = dealRanks(ranks, new Array<number>(nodes).fill(ranks));
  return hosts.map((host, node) => ({ host, ranks: counts[node] }));
}

export function shapeOfSlots(slots: readonly NodeSlots[]): JobShape {
  return { hosts: slots.map(({ host }) => host), ranksPerNode: slots.map(({ ranks }) => ranks) };
}

/** The ranks on each of a new job's nodes. */
export function evenCapacity(ranks: number, nodes: number): Int32Array {
  return Int32Array.from(dealRanks(ranks, new Array<number>(nodes).fill(ranks)));
}

/** Counts ranks out as srun does: one to each node in turn while it has room, and then to all of them in turn. */
export function dealRanks(ranks: number, room: readonly number[]): number[] {
  const counts = room.map(() => 0);
  let left = ranks;
  for (let open = [...room.keys()]; left > 0; ) {
    open = open.filter((node) => counts[node] < room[node]);
    const takers = (open.length > 0 ? open : [...room.keys()]).slice(0, left);
    for (const node of takers) counts[node]++;
    left -= takers.length;
  }
  return counts;
}

function exactSlots(
  { nodes, ranks, isInSlurmOrder }: JobShape,
  counts: readonly number[],
  hosts: string[],
): NodeSlots[] {
  for (const wanted of [hosts.length, nodes ?? hosts.length]) {
    if (wanted !== counts.length) throw new InputError(`there are ${counts.length} rank counts for ${wanted} nodes`);
  }
  const total = sum(counts);
  checkLimit('ranks', total);
  if ((ranks ?? total) !== total) throw new InputError(`the ranks of the nodes add up to ${total}, not to ${ranks}`);
  const countOf = new Map(hosts.map((host, node) => [host, counts[node]]));
  return (isInSlurmOrder ? hosts : sortHosts(hosts)).map((host) => ({ host, ranks: countOf.get(host) ?? 0 }));
}

function firstHosts(count: number, fabric?: Fabric): string[] {
  checkLimit('hosts', count);
  if (fabric === undefined || fabric.hosts.size === 0)
    return Array.from({ length: count }, (_, node) => `node${node + 1}`);
  const islands = hostsByIsland(fabric);
  const roomy = islands.find((hosts) => hosts.length >= count);
  if (roomy) return roomy.slice(0, count);
  const most = Math.max(...islands.map(({ length }) => length));
  throw new InputError(`${count} nodes are wanted, but the fabric joins at most ${most}`, { file: fabric.origin });
}

function unknownNodes(ranks: number): never {
  throw new InputError(`the number of nodes for ${ranks} ranks is not known`, {
    hint: 'Give -N, --ntasks-per-node or --nodelist.',
  });
}
