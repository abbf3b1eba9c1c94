import type { LineView } from '../../plan/views/views.js';
import { groupBy, largest, sum } from '../../support/arrays.js';
import { formatBytes } from '../format.js';
import { labelled, menu, toolbar } from './controls.js';
import { type Child, columns, element, fill, note, panel, section, table } from './dom.js';
import { layOut, type Stroke } from './fabric-geometry.js';
import { plotFabric } from './fabric-plot.js';
import { percent, ramp } from './scales.js';
import type { Shown } from './shown.js';

export function fabricSection(sides: readonly Shown[]): HTMLElement {
  const drawings = sides.map(({ fabric }) => layOut(fabric));
  const most = largest(sides.flatMap(({ fabric }) => fabric.lines.map(({ load }) => load)));
  // Busiest first on the right-hand side, so that the page opens on the bottleneck.
  const byLoad = drawings.toReversed().flatMap(({ strokes }) => strokes.toSorted((a, b) => b.line.load - a.line.load));
  const choices = [...groupBy(byLoad, ({ key }) => key).values()].map(([stroke]) => stroke);
  const [plots, flows] = [columns(), columns()];
  flows.ariaLive = 'polite';
  const labels = choices.map(({ line }) => `${line.name} (${formatBytes(line.bytes)})`);
  const picker = menu('Link', labels, (index) => choose(choices[index]));
  function choose({ key }: Stroke): void {
    picker.selectedIndex = choices.findIndex((choice) => choice.key === key);
    const chosen = drawings.map(({ strokes }) => strokes.find((stroke) => stroke.key === key));
    fill(
      plots,
      ...sides.map(({ label }, side) => panel(label, plotFabric(drawings[side], most || 1, chosen[side], choose))),
    );
    fill(flows, ...sides.map(({ hosts }, side) => element('div', {}, ...describeLine(chosen[side]?.line, hosts))));
  }
  choose(choices[0]);
  const isMerged = choices.some(({ line }) => line.links > 1);
  return section(
    'Fabric',
    note(
      'Dots are nodes, squares are switches, and a line is one direction of a cable; idle ones are grey. Click one, or step through the list, to see its flows.' +
        (isMerged
          ? ' Here a line may stand for several links, and shows the busiest of them. With modelled routes, of switches that carry the same loads only one is drawn.'
          : ''),
    ),
    toolbar(labelled('Link', picker), ramp('Predicted load', most)),
    plots,
    flows,
  );
}

function describeLine(line: LineView | undefined, hosts: readonly string[]): Child[] {
  if (line === undefined) return [note('This placement does not use that link.')];
  const { name, links, bytes, load, flows } = line;
  const remarks = [
    links > 1 && `, the busiest of ${links} links`,
    load !== bytes && `, which at this link's speed counts as ${formatBytes(load)}`,
  ];
  const heading = element('p', {}, element('strong', {}, name), `: ${formatBytes(bytes)}`, ...remarks);
  if (bytes === 0) return [heading];
  const amounts = (part: number): string[] => [formatBytes(part), percent(part / bytes)];
  const rows = flows.bytes.map((part, flow) => [
    hosts[flows.sources[flow]],
    hosts[flows.targets[flow]],
    ...amounts(part),
  ]);
  const rest = bytes - sum(flows.bytes);
  // Each flow was rounded to a byte.
  if (rest > rows.length) rows.push(['other flows', '', ...amounts(rest)]);
  const scroller = element('div', { className: 'scroller', tabIndex: 0, role: 'group', ariaLabel: `Flows on ${name}` });
  fill(scroller, table(['From', 'To', 'Bytes', 'Share'], rows, 2));
  return [heading, scroller];
}
