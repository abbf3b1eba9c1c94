import { Args, Command, Flags, type Interfaces } from '@oclif/core';
import { costFlags, outputFlags } from '../cli/flags.js';
import { planFlags } from '../cli/plan-flags.js';
import { printJson, printLines, printNote } from '../cli/terminal.js';
import type { ScheduleAnalysis } from '../matching/schedule-analysis.js';
import type { TraceAnalysis } from '../matching/trace-analysis.js';
import { parseBytes } from '../pattern/description.js';
import { AUTO, OPERATION_NAMES } from '../schedule/names.js';
import { InputError } from '../support/errors.js';
import { createNotices, silence } from '../support/notices.js';

const USUAL_CALLS = 4;
const TRACE_FLAGS = ['json', 'quiet', 'no-cache', 'strict'];

type MatchingFlags = Interfaces.InferredFlags<typeof Matching.flags>;

export default class Matching extends Command {
  static override summary = 'Model what message matching costs in a recorded run or a schedule.';
  static override description =
    'Replays the messages through several designs of queue, counts the entries that each visits, and warns of hot ranks.';
  static override examples = [
    '<%= config.bin %> matching traces',
    '<%= config.bin %> matching --collective neighbor-alltoall --algorithm library --ntasks-per-node 8 --pattern stencil:4x4x4,points=27,periodic',
  ];
  static override args = {
    trace: Args.string({
      description: 'A trace from `run --record-matching`, or a folder for its latest.',
      ignoreStdin: true,
    }),
  };
  static override flags = {
    collective: Flags.option({ summary: 'Replay a schedule for this collective.', options: OPERATION_NAMES })(),
    algorithm: Flags.string({
      summary: 'auto, library, or a name from `splace schedule`. [default: auto]',
      helpValue: 'NAME',
    }),
    bytes: Flags.string({
      summary: "The block size that auto and library choose by. [default: the pattern's]",
      helpValue: 'SIZE',
    }),
    calls: Flags.integer({
      summary: `How many calls to replay. [default: ${USUAL_CALLS}]`,
      helpValue: 'N',
      min: 1,
      max: 1000,
    }),
    ...costFlags,
    ...planFlags,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Matching);
    const analysis = await (args.trace === undefined ? replaySchedule(flags) : replayTrace(args.trace, flags));
    const { describeMatching, warningsOf } = await import('../report/matching-summary.js');
    const warnings = warningsOf(analysis);
    if (flags.json) printJson({ ...analysis, warnings });
    else printLines(describeMatching(analysis));
    if (!flags.quiet) for (const warning of warnings) printNote(warning);
  }
}

async function replayTrace(path: string, flags: MatchingFlags): Promise<TraceAnalysis> {
  const stray = Object.keys(flags).find((name) => !TRACE_FLAGS.includes(name));
  if (stray)
    throw new InputError(`--${stray} is for a schedule, not a trace`, {
      hint: 'Give a trace or --collective, but not both.',
    });
  const { analyseTrace } = await import('../matching/trace-analysis.js');
  return analyseTrace(path, flags.quiet ? silence : createNotices(printNote));
}

async function replaySchedule(flags: MatchingFlags): Promise<ScheduleAnalysis> {
  const { collective, algorithm = AUTO, calls = USUAL_CALLS } = flags;
  if (collective === undefined)
    throw new InputError('there is nothing to replay', {
      hint: 'Give a trace from `splace run --record DIR --record-matching`, or --collective.',
    });
  const bytes = flags.bytes === undefined ? undefined : parseBytes(flags.bytes);
  const [{ findScheduleJob }, { analyseSchedule }] = await Promise.all([
    import('../cli/schedule-job.js'),
    import('../matching/schedule-analysis.js'),
  ]);
  const { job } = await findScheduleJob({ ...flags, collective, algorithm });
  return analyseSchedule(job, {
    collective,
    algorithm,
    bytes,
    calls,
  });
}
