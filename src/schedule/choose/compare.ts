import { InputError } from '../../support/errors.js';
import type { ScheduleJob } from '../job.js';
import { LEVELS, type Level } from '../layout.js';
import { AUTO, LIBRARY } from '../names.js';
import { algorithmAt, rangesOf, type SizeRange } from './choose.js';
import type { MessageCounts } from './message-counts.js';
import type { PricedSchedule } from './priced-schedule.js';
import { ScheduleChooser } from './schedule-chooser.js';

export interface Figures extends Omit<MessageCounts, 'levels'> {
  algorithm: string;
  levels: Record<Level, { messages: number; bytes: number }>;
  /** Predicted. */
  seconds: number;
}

/** The candidates for one collective. The figures at the top are those of the one that is asked for or chosen. */
export interface Comparison extends Figures {
  collective: string;
  ranks: number;
  blockBytes: number;
  verified: true;
  ranges: SizeRange[];
  candidates: Figures[];
}

/** `operation` is the job's collective or its irregular form. */
export function compareSchedules(
  job: ScheduleJob,
  operation: string,
  asked: string,
  blockBytes = job.bytes,
): Comparison {
  const chooser = new ScheduleChooser(job);
  const { task } = chooser;
  if (asked !== AUTO && asked !== LIBRARY && !task.serves(asked))
    throw new InputError(`${asked} cannot do ${operation}`, { hint: `Try ${task.candidates(true).join(' or ')}.` });
  const isRegular = operation === job.name;
  const figuresFor = (algorithm: string): Figures => {
    const priced = algorithm === LIBRARY ? chooser.library(blockBytes, isRegular) : chooser.price(algorithm);
    return figuresOf(algorithm, priced, blockBytes, isRegular);
  };
  const names = asked === AUTO ? task.candidates(true) : asked === LIBRARY ? [] : [asked];
  const offers = names.map((algorithm) => ({
    algorithm,
    seconds: (bytes: number) => chooser.price(algorithm).seconds(bytes, isRegular),
  }));
  const ranges = rangesOf(offers, (bytes) => chooser.rivalSeconds(bytes, isRegular));
  const chosen = figuresFor(asked === AUTO ? algorithmAt(ranges, blockBytes) : asked);
  return {
    collective: operation,
    ranks: task.collective.ranks,
    blockBytes,
    ...chosen,
    verified: true,
    ranges,
    candidates: [LIBRARY, ...names].map(figuresFor),
  };
}

export function figuresOf(algorithm: string, priced: PricedSchedule, blockBytes: number, isRegular: boolean): Figures {
  const { levels, ...counts } = priced.counts(isRegular);
  const byLevel = LEVELS.map((level) => [
    level,
    { messages: levels[level].messages, bytes: levels[level].blocks * blockBytes },
  ]);
  return { algorithm, ...counts, levels: Object.fromEntries(byLevel), seconds: priced.seconds(blockBytes, isRegular) };
}
