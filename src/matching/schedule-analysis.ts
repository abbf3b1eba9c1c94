import { compareSchedules } from '../schedule/choose/compare.js';
import { ScheduleChooser } from '../schedule/choose/schedule-chooser.js';
import type { CheckedSchedule } from '../schedule/form/check.js';
import { isMessage, SEND } from '../schedule/form/schedule.js';
import type { ScheduleJob } from '../schedule/job.js';
import { LIBRARY } from '../schedule/names.js';
import { largest } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { Random } from '../support/random.js';
import { type Analysis, analyse } from './analyse.js';
import { ARRIVAL, RECEIVE, type Workload, WorkloadBuilder } from './workload.js';

const MOST_EVENTS = 2 ** 26;

export interface ScheduleAnalysis extends Analysis {
  collective: string;
  /** What was replayed, with `auto` and `library` resolved. */
  algorithm: string;
  isLibrary: boolean;
  calls: number;
}

export interface ScheduleQuestion {
  collective: string;
  algorithm: string;
  bytes?: number;
  calls: number;
}

export function analyseSchedule(job: ScheduleJob, question: ScheduleQuestion): ScheduleAnalysis {
  const { collective, calls, bytes = job.bytes } = question;
  const chosen = compareSchedules(job, collective, question.algorithm, bytes).algorithm;
  const isLibrary = chosen === LIBRARY;
  const chooser = new ScheduleChooser(job);
  const { algorithm, checked } = isLibrary ? chooser.library(bytes, collective === job.name) : chooser.price(chosen);
  const workload = workloadOf(checked, collective, calls);
  return { collective, algorithm, isLibrary, calls, ...analyse(workload, { members: job.members }) };
}

/**
 * A step starts in the stage after the last that it waits for. Receives are posted as their stage opens, and its
 * messages then arrive in a seeded random order of senders. Calls do not overlap.
 */
function workloadOf(checked: CheckedSchedule, operation: string, calls: number): Workload {
  const { schedule, rankOf, depth } = checked;
  const { kind, peer, tag } = schedule;
  const { ranks } = checked.collective;
  if (calls * kind.length > MOST_EVENTS)
    throw new InputError(`${calls} calls of ${kind.length} steps are too many to replay`, {
      hint: 'Give fewer --calls.',
    });
  const builder = new WorkloadBuilder(ranks, calls * kind.length);
  const communicator = builder.addCommunicator(ranks);
  const [stageOf, stages, random] = [startStages(checked), largest(depth) + 1, new Random(0)];
  for (let call = 0; call < calls; call++) {
    const delays = Float64Array.from({ length: ranks }, () => random.fraction());
    const collective = { operation, bytes: 0, call };
    for (let step = 0; step < kind.length; step++) {
      if (!isMessage(kind[step])) continue;
      const isSend = kind[step] === SEND;
      builder.add({
        kind: isSend ? ARRIVAL : RECEIVE,
        time: call * stages + stageOf[step] + (isSend ? delays[rankOf[step]] : 0),
        rank: isSend ? peer[step] : rankOf[step],
        communicator,
        source: isSend ? rankOf[step] : peer[step],
        tag: tag[step],
        collective,
      });
    }
  }
  return builder.build();
}

function startStages({ schedule: { needStart, needs }, depth }: CheckedSchedule): Int32Array {
  return depth.map((_, step) => {
    let stage = 0;
    for (let need = needStart[step]; need < needStart[step + 1]; need++) stage = Math.max(stage, depth[needs[need]]);
    return stage;
  });
}
