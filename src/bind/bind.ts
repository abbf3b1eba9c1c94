import type { Hardware } from '../hardware/hardware.js';
import type { Traffic } from '../pattern/traffic.js';
import { bucketsOf, inverse } from '../support/arrays.js';
import type { Notices } from '../support/notices.js';
import { auto } from './binders/auto.js';
import { magc } from './binders/magc.js';
import { rankOrder } from './binders/rank-order.js';
import type { BinderName, Binding, BindingOptions } from './binding.js';
import { splitByNode } from './local-traffic.js';
import type { Binder, NodeBinder } from './node-binder.js';
import { seatsForOwnBinding } from './own-binding.js';
import { layOutSeats, type Seat } from './seats.js';
import { setsAdapters } from './variables.js';

const BINDERS: Record<BinderName, Binder> = {
  auto,
  magc,
  'rank-order': rankOrder,
  none:
    ({ seats }) =>
    () =>
      seats.map(() => ({ cores: [], cpus: [], gpus: [] })),
};

/** Links visited in searching, for a whole job and at the least for one node. One node gets enough to try all 8! ways. */
const WORK = { job: 6e7, largeJob: 4e6, node: 6e3 };
const SMALL_JOB_NODES = 4;

export interface BindingProblem {
  /** The granted part of each node. Nodes that are alike should be the same object. */
  nodes: Hardware[];
  placement: Int32Array;
  cpuTraffic: Traffic;
  gpuTraffic: Traffic;
  options: BindingOptions;
  notices: Notices;
  /** For a mapper that has already chosen the order of the ranks on a node: the local rank in each seat. */
  seatOrder?(hardware: Hardware): Int32Array | undefined;
}

/** Gives each rank its cores, GPUs and adapter. */
export function bind(problem: BindingProblem): Binding[] {
  const { nodes, placement, options } = problem;
  const ranksOn = bucketsOf(placement, nodes.length);
  const counts = nodes.map((_, node) => ranksOn.start[node + 1] - ranksOn.start[node]);
  // A node with fewer ranks must not give them more GPUs each than the others get.
  const affordable = nodes.map(({ gpus }, node) =>
    gpus.length === 0 ? Number.POSITIVE_INFINITY : Math.floor(gpus.length / counts[node]),
  );
  const gpusPerRank =
    options.gpusPerTask ??
    Math.max(
      1,
      affordable.reduce((a, b) => Math.min(a, b)),
    );
  const binderFor = createBinders(problem, gpusPerRank);
  const [cpu, gpu] = [problem.cpuTraffic, problem.gpuTraffic].map((traffic) =>
    splitByNode(traffic, placement, ranksOn),
  );
  // Regular patterns give most nodes the same traffic, and one search serves them all.
  const keys = nodes.map(
    (hardware, node) =>
      `${binderFor(hardware, counts[node]).id} ${[cpu[node], gpu[node]].map(({ flows, offNode }) => `${flows} ${offNode}`)}`,
  );
  const distinct = new Set(keys).size;
  const work = distinct <= SMALL_JOB_NODES ? WORK.job : Math.max(WORK.node, WORK.largeJob / distinct);
  const solved = new Map<string, Binding[]>();
  const bindings = new Array<Binding>(placement.length);
  for (const [node, key] of keys.entries()) {
    const local =
      solved.get(key) ??
      binderFor(nodes[node], counts[node])
        .bind({ cpu: cpu[node], gpu: gpu[node] }, work)
        .map((seat) => toBinding(seat, options));
    solved.set(key, local);
    for (const [index, binding] of local.entries()) bindings[ranksOn.members[ranksOn.start[node] + index]] = binding;
  }
  return bindings;
}

type PreparedBinder = { id: number; bind: NodeBinder };

function createBinders(
  { options, notices, seatOrder }: BindingProblem,
  gpusPerRank: number,
): (hardware: Hardware, ranks: number) => PreparedBinder {
  const { binder = 'auto', cpusPerTask, leave = [] } = options;
  const prepared = new Map<Hardware, Map<number, PreparedBinder>>();
  let [count, warned] = [0, leave.includes('cpus')];
  const prepare = (hardware: Hardware, ranks: number): NodeBinder => {
    const request = { ranks, cpusPerTask, gpusPerRank };
    const { seats, sharesCores } = layOutSeats(hardware, request);
    if (sharesCores && !warned) {
      notices.inform(
        `${ranks} ranks${cpusPerTask ? ` of ${cpusPerTask} CPUs` : ''} share the ${hardware.cores.length} cores of a node`,
      );
      warned = true;
    }
    const own = binder === 'none' ? undefined : seatsForOwnBinding(hardware, request, options);
    if (own) return () => own;
    if (options.ownCpus && binder !== 'none') return rankOrder({ hardware, request, seats });
    const order = binder === 'auto' ? seatOrder?.(hardware) : undefined;
    if (order) return () => Array.from(inverse(order), (seat) => seats[seat]);
    return BINDERS[binder]({ hardware, request, seats });
  };
  return (hardware, ranks) => {
    const byRanks = prepared.get(hardware) ?? new Map<number, PreparedBinder>();
    const found = byRanks.get(ranks) ?? { id: count++, bind: prepare(hardware, ranks) };
    prepared.set(hardware, byRanks.set(ranks, found));
    return found;
  };
}

function toBinding(
  { cores, cpus, gpus, adapter }: Seat,
  { cpusPerTask, countsCores, leave = [], ownCpus, variables }: BindingOptions,
): Binding {
  const binding: Binding = {};
  if (cpus.length > 0 && !leave.includes('cpus'))
    Object.assign(binding, { cpus, threads: countsCores ? cores.length : (cpusPerTask ?? cores.length) });
  if (gpus.length > 0 && !leave.includes('gpus')) binding.gpus = gpus.map(({ index }) => index);
  // An adapter is chosen for its nearness to the cores and the GPU, which is unknown if the user binds those.
  const isNear = ownCpus?.length !== 0 && (binding.gpus || (binding.cpus && gpus.length === 0));
  if (adapter && isNear && setsAdapters(variables)) binding.adapter = adapter.name;
  return binding;
}
