import * as Plot from '@observablehq/plot';
import type { RunDetails } from '../html/model.js';
import { columns, list, note, panel, section } from './dom.js';
import { ACCENT, PANEL_WIDTH, STYLE } from './scales.js';

const TITLE = 'Message matching';

export function matchingSection(matching: RunDetails['matching']): HTMLElement {
  if (matching === undefined)
    return section(TITLE, note('No .trace is beside the profile. Record with --record-matching to see the hot spots.'));
  const hot = matching.hotRanks.map(({ rank, perMessage }) => ({ name: `rank ${rank}`, perMessage }));
  const designs = matching.designs.map(({ design, perMessage }) => ({ name: design, perMessage }));
  return section(
    TITLE,
    note('Queue entries visited for each message, modelled by replaying the trace.'),
    columns(
      panel('Hot ranks, with a single list', hot.length > 0 ? plotVisits(hot) : note('No rank is hot.')),
      panel('All ranks, by design of queue', plotVisits(designs)),
    ),
    list(matching.warnings),
  );
}

function plotVisits(bars: { name: string; perMessage: number }[]): Element {
  return Plot.plot({
    width: PANEL_WIDTH,
    height: 24 * bars.length + 4,
    margin: 2,
    marginLeft: 140,
    marginRight: 60,
    style: STYLE,
    ariaLabel: 'Entries visited for each message',
    x: { axis: null },
    y: { domain: bars.map(({ name }) => name), label: null, tickSize: 0 },
    marks: [
      Plot.barX(bars, { x: 'perMessage', y: 'name', fill: ACCENT }),
      Plot.text(bars, {
        x: 'perMessage',
        y: 'name',
        text: ({ perMessage }) => perMessage.toFixed(1),
        textAnchor: 'start',
        dx: 5,
      }),
    ],
  });
}
