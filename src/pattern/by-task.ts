// A task of torchrun holds several workers. Patterns count the workers, and tasks are what is placed.
import { InputError } from '../support/errors.js';
import type { Pattern, PatternSource, WorkersPerTask } from './pattern.js';
import { sumTraffic, type Traffic, TrafficBuilder } from './traffic.js';

export function byTask(source: PatternSource, workers: WorkersPerTask): PatternSource {
  const parse = async (): Promise<Pattern> => {
    const pattern = ofWorkers(await source.parse());
    return workers === 1 ? pattern : amongTasks(pattern, workers);
  };
  return { ...source, workers, parse };
}

/** A pattern that names no rings is sent as single messages. */
function ofWorkers(pattern: Pattern): Pattern {
  const workers: Pattern['workers'] = (ranks) => ({
    rings: [],
    messages: sumTraffic([pattern.generate(ranks)], ranks),
  });
  return { ...pattern, workers: pattern.workers ?? workers };
}

function amongTasks(pattern: Pattern, workers: WorkersPerTask): Pattern {
  const { text, note, ranks, fewestRanks = 1 } = pattern;
  const workersIn = (tasks: number): number => {
    const each = workers === 'unknown' ? Math.ceil((ranks ?? fewestRanks) / tasks) : workers;
    if (ranks === undefined ? fewestRanks <= tasks * each : ranks === tasks * each) return each;
    const job = workers === 'unknown' ? `${tasks} equal tasks` : `${tasks} tasks of ${workers} workers`;
    throw new InputError(`the pattern ${text} has ${ranks ?? fewestRanks} ranks, but the job has ${job}`, {
      hint: 'A pattern counts the workers of all tasks.',
    });
  };
  const generate = (tasks: number): Traffic =>
    contract(pattern.generate(tasks * workersIn(tasks)), tasks, workersIn(tasks));
  const check = (tasks: number): void => {
    const all = tasks * workersIn(tasks);
    pattern.check?.(all);
  };
  const { workers: sent, tightGroups } = pattern;
  return {
    text,
    note,
    generate,
    check,
    workers: sent && ((tasks) => sent(tasks * workersIn(tasks))),
    tightGroups:
      tightGroups &&
      ((tasks) => {
        const each = workersIn(tasks);
        return tightGroups(tasks * each).map((group) => group.map((worker) => Math.floor(worker / each)));
      }),
  };
}

function contract({ ranks, start, targets, bytes, everyPair }: Traffic, tasks: number, workers: number): Traffic {
  const builder = new TrafficBuilder();
  for (let rank = 0; rank < ranks; rank++)
    for (let entry = start[rank]; entry < start[rank + 1]; entry++)
      builder.add(Math.floor(rank / workers), Math.floor(targets[entry] / workers), bytes[entry]);
  builder.everyPair = everyPair * workers ** 2;
  return builder.build(tasks);
}
