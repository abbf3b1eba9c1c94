// What schedules do to a predicted time. The cost model of schedules knows latency and copying, which the busiest link does
// not, so it gives each phase a ratio: its seconds with the schedules over its seconds with the library's own calls.
import { trafficOfPhase } from '../pattern/profile/expand.js';
import type { RecordedPhase } from '../pattern/profile/phases.js';
import type { RecordedCollective } from '../pattern/profile/profile.js';
import type { CallSeconds } from '../schedule/choose/schedule-chooser.js';
import { callOf } from '../schedule/dense/jobs.js';
import { callsOf } from '../schedule/job.js';
import { collectiveOf } from '../schedule/names.js';
import { groupBy, largest, minimumBy, range, sum } from '../support/arrays.js';
import { busiestLinkOn, type Routing } from './routing.js';
import type { Saving } from './schedule-sets.js';
import type { TimeModel } from './time-model.js';

/** `bandwidth` is a usual link's, in the cost model. */
export function scheduledTime(savings: Saving[], routing: Routing, bandwidth: number, model?: TimeModel): number {
  if (model === undefined) {
    const time = routing.metrics.busiestLink;
    const total = together(savings.map(secondsOfJob), savings);
    return time * ratioOf(total, Math.max(0, time / bandwidth - total.library));
  }
  const everyone = range(model.profile.ranks);
  const byCall = new Map(savings.map((saving) => [`${saving.job.name} ${saving.job.members ?? everyone}`, saving]));
  const exchanges = groupBy(
    savings.filter(({ job }) => job.name.startsWith('neighbor')),
    ({ job }) => phaseOfGraph(job.members ?? [...everyone], model.recorded),
  );
  const times = model.under(routing.placement).map(({ traffic, weight }, index) => {
    const phase = model.recorded[index];
    const replaced = new Map<RecordedCollective, CallSeconds>();
    for (const [members, calls] of groupBy(phase.collectives, (call) => call.members)) {
      const list = `${members}`;
      for (const call of calls) {
        const seconds = byCall.get(`${collectiveOf(call.operation)} ${list}`)?.secondsOf(callOf(call));
        if (seconds) replaced.set(call, seconds);
      }
    }
    const time = weight * busiestLinkOn(routing, traffic);
    const graphs = exchanges.get(phase) ?? [];
    if (replaced.size + graphs.length === 0) return time;
    const dense = [...groupBy(replaced, ([call]) => call.members).values()].map((calls) =>
      inTurn(calls.map(([, seconds]) => seconds)),
    );
    const sparse = together(graphs.map(secondsOfJob), graphs);
    const others = { ...phase, collectives: phase.collectives.filter((call) => !replaced.has(call)) };
    const rest = busiestLinkOn(routing, trafficOfPhase(others, model.profile, routing.placement)) / bandwidth;
    return time * ratioOf(inTurn([slowest(dense), sparse]), Math.max(0, rest - sparse.library));
  });
  return sum(times);
}

function ratioOf({ library, scheduled }: CallSeconds, rest: number): number {
  return library + rest > 0 ? (scheduled + rest) / (library + rest) : 1;
}

function secondsOfJob({ job, secondsOf }: Saving): CallSeconds {
  return inTurn(callsOf(job).flatMap((call) => secondsOf(call) ?? []));
}

/** One collective runs on its communicators side by side. */
function together(seconds: CallSeconds[], savings: Saving[]): CallSeconds {
  const byName = groupBy(savings.keys(), (index) => savings[index].job.name);
  return inTurn([...byName.values()].map((indices) => slowest(indices.map((index) => seconds[index]))));
}

function inTurn(parts: CallSeconds[]): CallSeconds {
  return { library: sum(parts.map(({ library }) => library)), scheduled: sum(parts.map(({ scheduled }) => scheduled)) };
}

function slowest(parts: CallSeconds[]): CallSeconds {
  return {
    library: largest(parts.map(({ library }) => library)),
    scheduled: largest(parts.map(({ scheduled }) => scheduled)),
  };
}

/** A profile does not link a topology to its communicator, so it is the phase whose pairs carry most among those ranks. */
function phaseOfGraph(members: number[], phases: RecordedPhase[]): RecordedPhase | undefined {
  if (phases.length === 0) return undefined;
  return minimumBy(
    phases,
    ({ pairs: { start, bytes } }) => -sum(members.map((rank) => sum(bytes.subarray(start[rank], start[rank + 1])))),
  );
}
