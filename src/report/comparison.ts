import { labelOf } from '../history/choices.js';
import type { Judged } from '../history/judge-trials.js';
import { formatPercent, formatSeconds } from '../history/wording.js';
import type { Compared } from '../run/compare.js';
import { meanOf } from '../support/arrays.js';
import { formatTable } from './format.js';

/** The table of `splace compare`, and its answer. */
export function describeComparison({ candidates, best, isByProgress, remembered }: Compared): string[] {
  const [baseline] = candidates;
  const saving = (candidate: Judged): number => 1 - meanOf(candidate.seconds) / meanOf(baseline.seconds);
  const rows = candidates.map((candidate) => {
    const { seconds, verdict } = candidate;
    const figures = seconds.length === 0 ? [] : [meanOf(seconds), Math.min(...seconds), Math.max(...seconds)];
    const isClear = verdict === 'faster' || verdict === 'slower';
    const change = `${formatPercent(Math.abs(saving(candidate)))} ${verdict === 'faster' ? 'less' : 'more'} time`;
    return [
      labelOf(candidate),
      `${seconds.length}`,
      ...[0, 1, 2].map((column) => (column in figures ? formatSeconds(figures[column]) : '')),
      isClear ? change : verdict === 'baseline' ? '' : verdict,
    ];
  });
  const gain = formatSeconds(meanOf(baseline.seconds) - meanOf(best.seconds));
  return [
    ...formatTable([['Candidate', 'Trials', 'Mean', 'Fastest', 'Slowest', `Against ${labelOf(baseline)}`], ...rows]),
    ...(isByProgress ? ['Trials were stopped, so these are the seconds that each needed for the same traffic.'] : []),
    best === baseline
      ? `Nothing is clearly faster than ${labelOf(baseline)} here.`
      : `The fastest is ${labelOf(best)}, which saves ${gain} a run.`,
    ...(remembered ? [`--pattern auto will take ${labelOf({ choices: remembered })}.`] : []),
  ];
}

export function comparisonAsJson({ candidates, best, isByProgress, remembered }: Compared): object {
  return {
    candidates: candidates.map(({ choices: [name, ...sameAs], seconds, failures, verdict }) => ({
      name,
      sameAs,
      seconds,
      failures,
      verdict,
    })),
    best: best.choices[0],
    byProgress: isByProgress,
    remembered: remembered?.[0] ?? null,
  };
}
