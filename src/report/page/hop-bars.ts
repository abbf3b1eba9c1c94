import * as Plot from '@observablehq/plot';
import type { Grain, TrafficView } from '../../plan/views/views.js';
import { largest, sum } from '../../support/arrays.js';
import { countOf, formatBytes } from '../format.js';
import { asTable, type Child, table } from './dom.js';
import { binAxis, byteTicks, INK, PANEL_WIDTH, percent, STYLE, shorten } from './scales.js';
import type { Shown } from './shown.js';

const nameOf = (hops: number): string => (hops === 0 ? 'inside a node' : countOf(hops, 'hop'));

/** Farther is darker. INTAP-MPI's own red and green would look alike to many. */
function colours(hops: readonly number[]): Plot.ScaleOptions {
  return { type: 'ordinal', domain: hops.map(nameOf), scheme: 'viridis', range: [0.95, 0.1] };
}

export function hopLegend(hops: readonly number[]): Element {
  return Plot.legend({ color: colours(hops), style: STYLE });
}

/** One bar for each side, with all of its bytes. */
export function hopShares(sides: readonly Shown[], hops: readonly number[]): Child[] {
  const sentBy = ({ traffic }: Shown, count: number): number =>
    sum(traffic.rank.byHops.find((entry) => entry.hops === count)?.sent ?? []);
  const parts = sides.flatMap((shown, side) =>
    hops.map((count, step) => ({
      side,
      name: nameOf(count),
      share: sentBy(shown, count) / (sum(shown.traffic.rank.bytes) || 1),
      ink: step < Math.max(1, (hops.length - 1) / 2) ? INK : 'white',
    })),
  );
  const label = ({ share, name }: (typeof parts)[number]): string =>
    share > 0.16 ? `${name}: ${percent(share)}` : share > 0.04 ? percent(share) : '';
  const plot = Plot.plot({
    width: 2 * PANEL_WIDTH,
    height: 38 * sides.length,
    margin: 2,
    marginLeft: 190,
    style: { ...STYLE, fontSize: '13px' },
    ariaLabel: 'Share of the bytes by hops',
    x: { axis: null },
    y: { type: 'band', label: null, tickSize: 0, tickFormat: (side: number) => shorten(sides[side].label, 28) },
    color: colours(hops),
    marks: [
      Plot.barX(parts, { x: 'share', y: 'side', fill: 'name', stroke: 'white' }),
      ...[INK, 'white'].map((ink) =>
        Plot.text(
          parts,
          Plot.stackX({ x: 'share', y: 'side', fill: ink, text: (part) => (part.ink === ink ? label(part) : '') }),
        ),
      ),
    ],
  });
  const rows = hops.map((count) => [nameOf(count), ...sides.map((side) => formatBytes(sentBy(side, count)))]);
  return [plot, asTable('Bytes by hops', table(['Distance', ...sides.map((side) => side.label)], rows))];
}

/** A chart for each side, on one scale, with a stacked bar for each sender. */
export function hopBars(views: readonly TrafficView[], hops: readonly number[], grain: Grain): Element[] {
  const most = largest(
    views.flatMap(({ labels, byHops }) => labels.map((_, bin) => sum(byHops.map(({ sent }) => sent[bin])))),
  );
  return views.map(({ labels, byHops }) => {
    const parts = byHops.flatMap((entry) => entry.sent.map((bytes, bin) => ({ bin, bytes, name: nameOf(entry.hops) })));
    const title = ({ bin, bytes, name }: (typeof parts)[number]): string =>
      `${labels[bin]}\n${name}: ${formatBytes(bytes)}`;
    return Plot.plot({
      width: PANEL_WIDTH,
      height: 210,
      marginLeft: 92,
      marginBottom: 42,
      style: STYLE,
      ariaLabel: `Bytes by hops for each ${grain}`,
      x: { ...binAxis(labels), round: false, label: `Sending ${grain}` },
      y: { domain: [0, most], ticks: byteTicks(most), tickFormat: formatBytes, label: null, grid: true },
      color: colours(hops),
      marks: [Plot.barY(parts, { x: 'bin', y: 'bytes', fill: 'name', title, tip: true })],
    });
  });
}
