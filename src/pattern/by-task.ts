// A task of torchrun holds several workers. Patterns count the workers, and tasks are what is placed.
import { InputError } from '../support/errors.js';
import type { Pattern, PatternSource, WorkersPerTask } from './pattern.js';
import { type Traffic, TrafficBuilder } from './traffic.js';

export function byTask(source: PatternSource, workers: WorkersPerTask): PatternSource {
  return workers === 1 ? source : { ...source, workers, parse: async () => amongTasks(await source.parse(), workers) };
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
  return { text, note, generate, check };
}

function contract({ ranks, start, targets, bytes, everyPair }: Traffic, tasks: number, workers: number): Traffic {
  const builder = new TrafficBuilder();
  for (let rank = 0; rank < ranks; rank++)
    for (let entry = start[rank]; entry < start[rank + 1]; entry++)
      builder.add(Math.floor(rank / workers), Math.floor(targets[entry] / workers), bytes[entry]);
  builder.everyPair = everyPair * workers ** 2;
  return builder.build(tasks);
}
