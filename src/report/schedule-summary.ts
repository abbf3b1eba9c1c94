import type { ScheduleSet } from '../plan/plan.js';
import type { SizeRange } from '../schedule/choose/choose.js';
import type { Comparison, Figures } from '../schedule/choose/compare.js';
import { LEVELS } from '../schedule/layout.js';
import { LIBRARY } from '../schedule/names.js';
import { tally } from '../support/arrays.js';
import type { TuningComparison } from '../tuning/compare.js';
import { countOf, formatBytes, formatTable } from './format.js';

const MOST_LINES = 6;

export function describeComparison(
  { collective, ranks, blockBytes, algorithm, ranges, candidates }: Comparison,
  tuning?: TuningComparison,
): string[] {
  const own = (tuning?.candidates ?? []).map((candidate) => {
    const note = candidate.isDefault ? ' (default)' : candidate.breaks ? ' (unsafe)' : '';
    return rowOf(`library: ${candidate.algorithm}${note}`, candidate);
  });
  return [
    `${collective} on ${countOf(ranks, 'rank')}, with blocks of ${formatBytes(blockBytes)}; every schedule is checked`,
    ...formatTable([
      ['Messages / bytes', 'Rounds', 'In a socket', 'In a node', 'In a leaf', 'Beyond', 'Predicted'],
      ...candidates.map((candidate) =>
        rowOf(candidate.algorithm + (candidate.algorithm === algorithm ? ' *' : ''), candidate),
      ),
      ...own,
    ]),
    `By size of block: ${describeRanges(ranges)}`,
    ...(tuning
      ? [`Among the algorithms of ${tuning.tuner}: ${tuning.best ?? 'none'} is clearly faster than the default`]
      : []),
  ];
}

function rowOf(label: string, { rounds, levels, seconds }: Figures): string[] {
  const traffic = LEVELS.map((level) => `${levels[level].messages} / ${formatBytes(levels[level].bytes)}`);
  return [label, `${rounds}`, ...traffic, formatSeconds(seconds)];
}

/** A line for each kind of choice, however many communicators share it. */
export function describeSchedules(sets: readonly ScheduleSet[]): string[] {
  const lines = onePerCommunicator(sets).flatMap(
    ({ collective, ranges, irregular, hasOneSize, isForced, variants }) => {
      const uneven = irregular === LIBRARY || isForced ? [] : `${irregular} for blocks of uneven size`;
      return variants.length === 0
        ? []
        : `Schedules for ${collective}: ${[hasOneSize || isForced ? describeRanges(ranges) : [], uneven].flat().join('; ')}`;
    },
  );
  const puts = sets.flatMap(({ collective, oneSided }) =>
    oneSided?.isForced ? `Schedules for persistent ${collective}: ${oneSided.variants[0].algorithm}` : [],
  );
  return [...tally([...lines, ...puts])]
    .map(([line, count]) => (count > 1 ? `${line} (on ${count} communicators)` : line))
    .slice(0, MOST_LINES);
}

/** A communicator's sets for several roots are all alike. */
export function onePerCommunicator(sets: readonly ScheduleSet[]): ScheduleSet[] {
  return sets.filter(
    ({ collective, root }, index) => collective !== sets[index - 1]?.collective || root <= sets[index - 1].root,
  );
}

export function describeRanges(ranges: readonly SizeRange[]): string {
  return ranges
    .map(({ upTo, algorithm }) => (upTo === undefined ? algorithm : `${algorithm} up to ${formatBytes(upTo)}`))
    .join(', then ');
}

function formatSeconds(seconds: number): string {
  return seconds < 1e-2 ? `${(seconds * 1e6).toFixed(1)} us` : `${(seconds * 1e3).toFixed(1)} ms`;
}
