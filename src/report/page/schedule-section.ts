import * as Plot from '@observablehq/plot';
import { formatBytes } from '../format.js';
import type { RunDetails, ScheduleChoice } from '../html/model.js';
import { type Child, columns, note, panel, section, table } from './dom.js';
import { IDLE, INK, PANEL_WIDTH, STYLE } from './scales.js';

const MOST_DRAWN = 24;

export function scheduleSection(choices: readonly ScheduleChoice[]): HTMLElement {
  if (choices.length === 0)
    return section(
      'Schedules',
      note(
        'No schedules are known, and without them collectives are left to the MPI library. `splace plan --algorithm auto` plans them.',
      ),
    );
  return section(
    'Schedules',
    note('The algorithm that is predicted to be fastest for each size of block, unless --algorithm chose one.'),
    plotChoices(choices.slice(0, MOST_DRAWN)),
    table(
      ['Collective', 'Choice'],
      choices.map(({ label, description }) => [label, description]),
      2,
    ),
  );
}

function plotChoices(choices: readonly ScheduleChoice[]): Element {
  const end = Math.max(2 ** 24, ...choices.flatMap(({ ranges }) => ranges.map(({ upTo = 0 }) => 8 * upTo)));
  const spans = choices.flatMap(({ ranges }, row) =>
    ranges.map(({ upTo = end, algorithm }, index) => ({
      row,
      algorithm,
      from: ranges[index - 1]?.upTo || 1,
      to: upTo || 1,
    })),
  );
  const hasRoom = ({ from, to, algorithm }: (typeof spans)[number]): boolean =>
    Math.log(to / from) / Math.log(end) > algorithm.length / 110;
  return Plot.plot({
    width: 2 * PANEL_WIDTH,
    height: 44 + 34 * choices.length,
    marginLeft: 300,
    marginRight: 34,
    marginBottom: 40,
    style: STYLE,
    ariaLabel: 'Schedules by size of block',
    x: { type: 'log', base: 2, domain: [1, end], ticks: 8, tickFormat: formatBytes, label: 'Size of a block' },
    y: { type: 'band', label: null, tickSize: 0, tickFormat: (row: number) => choices[row].label },
    color: { type: 'identity' },
    marks: [
      Plot.barX(spans, {
        x1: 'from',
        x2: 'to',
        y: 'row',
        inset: 1,
        title: 'algorithm',
        fill: ({ algorithm }) => (algorithm === 'library' ? IDLE : '#9fd0f0'),
      }),
      Plot.text(spans.filter(hasRoom), {
        x: ({ from, to }) => Math.sqrt(from * to),
        y: 'row',
        text: 'algorithm',
        fill: INK,
      }),
    ],
  });
}

export function callSection(run: RunDetails | undefined): HTMLElement {
  if (run === undefined)
    return section(
      'Calls',
      note(
        'The calls that use schedules, the fallbacks and the matching hot spots come from a run. Report on the folder of `splace run --record DIR --record-matching`.',
      ),
    );
  const { calls, events } = run;
  const listing = (title: string, headings: string[], rows: string[][], textColumns: number): Child =>
    panel(title, rows.length > 0 ? table(headings, rows, textColumns) : note('None.'));
  const recorded = listing('Recorded', ['Call', 'Number', 'Mean size'], calls, 1);
  if (events === undefined)
    return section(
      'Calls',
      columns(recorded),
      note('No .summary is beside the profile, so the use of schedules and the fallbacks are not known.'),
    );
  return section(
    'Calls',
    columns(
      recorded,
      listing('Calls that used a schedule', ['Call', 'Schedule', 'Times'], events.scheduled, 2),
      listing('Fallbacks', ['What', 'Reason', 'Times'], events.fallbacks, 2),
      events.trials.length > 0 &&
        listing('Timed against the library', ['Collective', 'Schedule', 'Blocks', 'Faster'], events.trials, 4),
      events.others.length > 0 && listing('Other events', ['Event', 'Times'], events.others, 1),
    ),
  );
}
