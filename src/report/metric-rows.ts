import type { Metrics } from '../map/metrics.js';
import type { Plan } from '../plan/plan.js';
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

/** Times are known only as ratios, so they are shown as shares of the default's. Without phases the busiest link tells. */
export function timeRows({ predicted }: Plan): string[][] {
  if (!predicted?.phases || predicted.default === 0) return [];
  const row = (label: string, time: number): string[] => [
    label,
    '100%',
    `${Math.round((100 * time) / predicted.default)}%`,
    formatChange(predicted.default, time),
  ];
  return [
    row(`Time over ${predicted.phases} phases`, predicted.planned),
    ...(predicted.tuned === undefined ? [] : [row('Time with tuning', predicted.tuned)]),
    ...(predicted.scheduled === undefined ? [] : [row('Time with schedules', predicted.scheduled)]),
  ];
}

function formatChange(before: number, after: number): string {
  if (before === 0) return after === 0 ? '0%' : 'new';
  const percent = Math.round((100 * (after - before)) / before);
  return `${percent > 0 ? '+' : ''}${percent}%`;
}
