import type { Metrics } from '../map/metrics.js';
import { formatBytes } from './format.js';

const LABELS: [keyof Metrics, string][] = [
  ['busiestLink', 'Busiest link'],
  ['busiestSwitchLink', 'Busiest switch link'],
  ['hopBytes', 'Hop-bytes'],
  ['offNodeBytes', 'Off-node bytes'],
];

/** For each metric: its name, both figures and the change. */
export function metricRows(before: Metrics, after: Metrics): string[][] {
  return LABELS.map(([key, label]) => [
    label,
    formatBytes(before[key]),
    formatBytes(after[key]),
    formatChange(before[key], after[key]),
  ]);
}

function formatChange(before: number, after: number): string {
  if (before === 0) return after === 0 ? '0%' : 'new';
  const percent = Math.round((100 * (after - before)) / before);
  return `${percent > 0 ? '+' : ''}${percent}%`;
}
