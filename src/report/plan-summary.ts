import { formatCpuList } from '../hardware/cpu-list.js';
import { describeHosts } from '../input/hostlist.js';
import type { Metrics } from '../map/metrics.js';
import type { Plan } from '../plan/plan.js';
import { countOf, formatBytes, formatTable } from './format.js';
import { describeSchedules } from './schedule-summary.js';

const LABELS: [keyof Metrics, string][] = [
  ['busiestLink', 'Busiest link'],
  ['busiestSwitchLink', 'Busiest switch link'],
  ['hopBytes', 'Hop-bytes'],
  ['offNodeBytes', 'Off-node bytes'],
];

/** The plan beside Slurm's default, in a few lines. */
export function summarisePlan({
  ranks,
  nodes,
  mapper,
  routes,
  patterns,
  gpuPatterns,
  metrics,
  schedules = [],
}: Plan): string[] {
  const where = `${countOf(ranks.length, 'rank')} on ${countOf(nodes.length, 'node')} (${describeHosts(nodes.map(({ host }) => host))})`;
  const heading = `${where}, mapper ${mapper}, ${routes === 'tables' ? 'routes from tables' : 'modelled routes'}`;
  if (patterns.length === 0 && !gpuPatterns)
    return [`${heading}; give --pattern to place ranks by their traffic`, ...describeBinding(ranks)];
  const rows = LABELS.map(([key, label]) => {
    const [before, after] = [metrics.default[key], metrics.planned[key]];
    return [label, formatBytes(before), formatBytes(after), formatChange(before, after)];
  });
  return [
    heading,
    ...formatTable([['Predicted', 'Slurm default', mapper === 'hostfile' ? 'Hostfile' : 'Planned', 'Change'], ...rows]),
    ...describeBinding(ranks),
    ...describeSchedules(schedules),
  ];
}

function describeBinding(ranks: Plan['ranks']): string[] {
  const [{ cpus, gpus, adapter }] = ranks;
  const parts = [cpus && `CPUs ${formatCpuList(cpus)}`, gpus && `GPU ${gpus.join()}`, adapter].filter(Boolean);
  return parts.length === 0 ? [] : [`Ranks are bound; rank 0 gets ${parts.join(', ')}`];
}

function formatChange(before: number, after: number): string {
  if (before === 0) return after === 0 ? '0%' : 'new';
  const percent = Math.round((100 * (after - before)) / before);
  return `${percent > 0 ? '+' : ''}${percent}%`;
}
