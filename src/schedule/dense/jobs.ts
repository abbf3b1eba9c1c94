import { namedLibrary, teamsOf } from '../../pattern/library/library.js';
import type { Spread } from '../../pattern/library/rules.js';
import type { Pattern } from '../../pattern/pattern.js';
import type { Profile, RecordedCollective } from '../../pattern/profile/profile.js';
import { groupBy, largest, lookUp, range, sum } from '../../support/arrays.js';
import type { CostContext } from '../algorithm.js';
import { taskOf } from '../choose/candidates.js';
import type { Calls, ScheduleJob, Ways } from '../job.js';
import { layoutOfMembers } from '../layout.js';
import { DENSE_NAMES, type DenseName, isReduction, isRooted, REDUCTION_NAMES, type ReductionName } from '../names.js';
import { reductionWays } from '../reduction/ways.js';
import { denseOf } from './dense.js';
import { LIBRARY_METHODS, libraryAlgorithms } from './library-calls.js';
import { DENSE_METHODS } from './methods.js';

const NAMES = [...DENSE_NAMES, ...REDUCTION_NAMES];
/** Without a profile any root may be called, but a schedule for each of very many would swell the plan. */
const MOST_ROOTS = 256;
const USUAL_BYTES = 2 ** 20;
const LONG_BCAST = 2 ** 17;
/** Ranks times roots, over all communicators. */
const MOST_PIPELINED_SLOTS = 1024;

export function denseJobs({ profile, collectives }: Pattern, context: CostContext): ScheduleJob[] {
  if (profile) return recordedJobs(profile, { ...context, library: namedLibrary(profile) ?? context.library });
  return (collectives?.(context.layout.nodeOf.length) ?? []).map(({ name, members, bytes }) => ({
    ...jobOf(name, context, members),
    bytes,
  }));
}

export function worldJobs(context: CostContext): ScheduleJob[] {
  return NAMES.map((name) => ({ ...jobOf(name, context), isGuess: true }));
}

/** All ranks of an allgatherv know all its sizes. A reduction of which nothing is known may be of floating point. */
export function callOf({ operation, memory, bytes, calls, arithmetic = 'rounded' }: RecordedCollective): Calls {
  const isRegular = operation === 'allgatherv' || !/[vw]$/.test(operation);
  return { isRegular, onGpu: memory === 'gpu', bytes, calls, ...(isReduction(operation) && { arithmetic }) };
}

function recordedJobs({ collectives }: Profile, context: CostContext): ScheduleJob[] {
  const pipelined = worthPipelines(collectives);
  return [...groupBy(collectives, ({ members }) => members)].flatMap(([members, recorded]) =>
    NAMES.flatMap((name) => {
      const seen = recorded.filter(({ operation }) => operation === name || operation === `${name}v`);
      const calls = seen.map(callOf);
      const bytes = sum(calls.map((call) => call.bytes)) / sum(calls.map((call) => call.calls));
      return seen.length === 0
        ? []
        : {
            ...jobOf(name, { ...context, triesPipelines: pipelined.has(members) }, [...members]),
            roots: [...new Set(seen.map(({ root }) => root))].sort((a, b) => a - b),
            bytes,
            calls,
          };
    }),
  );
}

/** The communicators with long broadcasts, as far as there is room for a pipeline from each of their roots. */
function worthPipelines(collectives: RecordedCollective[]): Set<Int32Array> {
  const broadcasts = collectives.filter(({ operation }) => operation === 'bcast').sort((a, b) => b.bytes - a.bytes);
  const chosen = new Set<Int32Array>();
  let left = MOST_PIPELINED_SLOTS;
  for (const [members, recorded] of groupBy(broadcasts, (call) => call.members)) {
    const slots = members.length * new Set(recorded.map(({ root }) => root)).size;
    if (slots > left || !recorded.some(({ bytes, calls }) => bytes / calls >= LONG_BCAST)) continue;
    chosen.add(members);
    left -= slots;
  }
  return chosen;
}

function jobOf(name: DenseName | ReductionName, world: CostContext, named?: number[]): ScheduleJob {
  const whole = world.layout;
  const members =
    named?.length === whole.nodeOf.length && named.every((member, rank) => member === rank) ? undefined : named;
  const context = { ...world, layout: members ? layoutOfMembers(whole, Int32Array.from(members)) : whole };
  const ranks = context.layout.nodeOf.length;
  const { spread } = teamsOf(range(ranks), context.layout.nodeOf);
  return {
    name,
    members,
    roots: [...range(isRooted(name) && ranks <= MOST_ROOTS ? ranks : 1)],
    ...(isReduction(name) ? reductionWays(name, context, spread) : denseWays(name, context, spread)),
    fingerprint: [0, 0],
    hasOneSize: true,
    bytes: USUAL_BYTES,
    calls: [],
    shape: shapeOf(context, spread),
  };
}

function shapeOf({ layout, triesPipelines }: CostContext, { ranks, nodes }: Spread): ScheduleJob['shape'] {
  const { nodeOf, socketOf, network } = layout;
  const inOrderMet = (values: Int32Array): Int32Array => {
    const numberOf = new Map([...new Set(values)].map((value, number) => [value, number]));
    return values.map((value) => numberOf.get(value) ?? 0);
  };
  const leafOf = inOrderMet(lookUp(network.leafOf, nodeOf));
  const rough = `${ranks} ${nodes} ${Math.round(Math.log2(largest(leafOf) + 1))} ${triesPipelines}`;
  return { rough, exact: `${rough} ${inOrderMet(nodeOf)} ${leafOf} ${socketOf}` };
}

function denseWays(name: DenseName, context: CostContext, spread: Spread): Ways {
  const { ranks } = spread;
  return {
    slots: isRooted(name) ? ranks : ranks * ranks,
    serves: (algorithm) => taskOf(DENSE_METHODS, denseOf(name, 1, 0), context).serves(algorithm),
    taskFor: (root) => taskOf({ ...DENSE_METHODS, ...LIBRARY_METHODS }, denseOf(name, ranks, root), context),
    usual: (bytes, isRegular) => libraryAlgorithms(context.library, name, spread, bytes, isRegular),
  };
}
