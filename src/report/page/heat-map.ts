import * as Plot from '@observablehq/plot';
import type { Grain, TrafficView } from '../../plan/views/views.js';
import { formatBytes } from '../format.js';
import { asTable, type Child, table } from './dom.js';
import { binAxis, darkening, IDLE, PANEL_WIDTH, STYLE } from './scales.js';

const PAIRS_LISTED = 20;

export type Shade = 'bytes' | 'meanHops';

export function heatMap(view: TrafficView, grain: Grain, shade: Shade, most: number): Child[] {
  const { labels, meanHops } = view;
  const cells = view.bytes.flatMap((bytes, cell) =>
    bytes === 0
      ? []
      : { source: Math.floor(cell / labels.length), target: cell % labels.length, bytes, meanHops: meanHops[cell] },
  );
  const rowOf = (cell: (typeof cells)[number]): string[] => [
    labels[cell.source],
    labels[cell.target],
    formatBytes(cell.bytes),
    `${cell.meanHops}`,
  ];
  const title = (cell: (typeof cells)[number]): string => {
    const [source, target, bytes, hops] = rowOf(cell);
    return `${source} to ${target}\n${bytes}, mean hops ${hops}`;
  };
  const plot = Plot.plot({
    width: PANEL_WIDTH,
    height: PANEL_WIDTH - 120,
    marginLeft: 92,
    marginBottom: 46,
    padding: 0,
    style: STYLE,
    ariaLabel: `Heat map by ${grain}`,
    x: { ...binAxis(labels), round: false, label: `Receiving ${grain}` },
    y: { ...binAxis(labels), round: false, label: `Sending ${grain}` },
    color: darkening(most),
    marks: [
      Plot.frame({ stroke: IDLE }),
      Plot.cell(cells, { x: 'target', y: 'source', fill: shade, shapeRendering: 'crispEdges' }),
      Plot.tip(cells, Plot.pointer({ x: 'target', y: 'source', title })),
    ],
  });
  const heaviest = cells.toSorted((a, b) => b.bytes - a.bytes).slice(0, PAIRS_LISTED);
  return [plot, asTable('The heaviest pairs', table(['From', 'To', 'Bytes', 'Mean hops'], heaviest.map(rowOf), 2))];
}
