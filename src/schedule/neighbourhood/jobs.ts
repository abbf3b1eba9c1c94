import { fingerprintOf } from '../../pattern/fingerprint.js';
import { graphOfTraffic, type NeighbourGraph } from '../../pattern/neighbour-graph.js';
import type { Pattern } from '../../pattern/pattern.js';
import type { Profile, RecordedTopology } from '../../pattern/profile/profile.js';
import { graphOfTopology } from '../../pattern/profile/topology-graph.js';
import { sum } from '../../support/arrays.js';
import type { CostContext } from '../algorithm.js';
import { Bound } from '../choose/bounds.js';
import { taskOf } from '../choose/candidates.js';
import type { ScheduleJob } from '../job.js';
import { layoutOfMembers } from '../layout.js';
import { type CollectiveName, collectiveOf } from '../names.js';
import { exchangeOf, hasOneSize, usualBytes } from './exchange.js';
import { NEIGHBOURHOOD_METHODS } from './methods.js';

const NAMES = ['neighbor-allgather', 'neighbor-alltoall'] as const;

/** A pattern that is no profile and names no collective is taken for a graph on the whole world, on which either collective may be called. */
export function neighbourhoodJobs(pattern: Pattern, context: CostContext): ScheduleJob[] {
  const { profile } = pattern;
  if (profile) return profile.topologies.flatMap((topology) => recordedJobs(topology, profile, context));
  if (pattern.collectives) return [];
  const ranks = context.layout.nodeOf.length;
  const graph = pattern.graph?.(ranks) ?? graphOfTraffic(pattern.generate(ranks), ranks);
  return NAMES.map(jobsOn(graph, context));
}

function recordedJobs(topology: RecordedTopology, profile: Profile, { layout, constants }: CostContext): ScheduleJob[] {
  if (topology.exchanges.length === 0) return [];
  const members = topology.vertices.map(({ player }) => player);
  const [graph, context] = [
    graphOfTopology(topology, profile),
    { layout: layoutOfMembers(layout, Int32Array.from(members)), constants },
  ];
  const jobOf = jobsOn(graph, context);
  return NAMES.flatMap((name) => {
    const calls = topology.exchanges
      .filter(({ operation }) => collectiveOf(`neighbor-${operation}`) === name)
      .map(({ operation, memory, bytes, calls }) => ({
        isRegular: name.endsWith(operation),
        onGpu: memory === 'gpu',
        bytes,
        calls,
      }));
    const bytes = sum(calls.map((call) => call.bytes)) / sum(calls.map((call) => call.calls));
    return calls.length === 0 ? [] : { ...jobOf(name), members, bytes, calls };
  });
}

function jobsOn(graph: NeighbourGraph, context: CostContext): (name: CollectiveName) => ScheduleJob {
  const common = {
    roots: [0],
    slots: graph.targets.length,
    usual: () => ['direct'],
    fingerprint: fingerprintOf(graph),
    hasOneSize: hasOneSize(graph),
    bytes: usualBytes(graph),
    calls: [],
  };
  return (name) => {
    const isGather = name === 'neighbor-allgather';
    const task = taskOf(NEIGHBOURHOOD_METHODS, exchangeOf(graph, isGather), context);
    const mayGainAt = (blockBytes: number): boolean => isGather || isBoundByOverhead(graph, context, blockBytes);
    return { ...common, name, serves: task.serves, taskFor: () => task, mayGainAt };
  };
}

/** In an alltoall all blocks differ, so a schedule can save messages but no bytes. */
function isBoundByOverhead({ sources, targets }: NeighbourGraph, context: CostContext, blockBytes: number): boolean {
  const direct = new Bound(context);
  for (let edge = 0; edge < targets.length; edge++) direct.add(sources[edge], targets[edge], 1);
  const { overhead, transferPerByte } = direct.stage();
  return transferPerByte * blockBytes < overhead;
}
