import { formatCpuList } from '../hardware/cpu-list.js';
import { describeHosts } from '../input/hostlist.js';
import { hasTraffic, type Plan } from '../plan/plan.js';
import { countOf, formatTable, printable } from './format.js';
import { metricRows, timeRows } from './metric-rows.js';
import { describeSchedules } from './schedule-summary.js';
import { describeBottleneck, describeGap, judgePlan } from './verdict.js';

/** The plan beside Slurm's default, in a few lines. */
export function summarisePlan(plan: Plan): string[] {
  const { ranks, metrics, schedules = [] } = plan;
  const heading = describeJob(plan);
  if (!hasTraffic(plan))
    return [`${heading}; give --pattern to place ranks by their traffic`, ...describeBinding(ranks)];
  const { headline, reason } = judgePlan(plan);
  const bottleneck = describeBottleneck(plan);
  const gap = describeGap(plan);
  return [
    heading,
    ...formatTable([
      ['Predicted', 'Slurm default', labelOf(plan), 'Change'],
      ...metricRows(metrics.default, metrics.planned),
      ...timeRows(plan),
    ]),
    `${headline}: ${reason}`,
    ...(bottleneck ? [printable(`The bottleneck is ${bottleneck}`)] : []),
    ...(gap ? [gap] : []),
    ...describeBinding(ranks),
    ...describeSchedules(schedules),
  ];
}

/** A plan that moves no rank. */
export function summariseUnmoved(plan: Plan): string[] {
  return [describeJob(plan), ...describeBinding(plan.ranks), ...describeSchedules(plan.schedules ?? [])];
}

export function describeJob({ ranks, nodes, mapper, routes }: Plan, how = `mapper ${mapper}`): string {
  const where = `${countOf(ranks.length, 'rank')} on ${countOf(nodes.length, 'node')} (${describeHosts(nodes.map(({ host }) => host))})`;
  return `${where}, ${how}, ${routes === 'tables' ? 'routes from tables' : 'modelled routes'}`;
}

export function labelOf({ mapper }: Plan): string {
  return mapper === 'hostfile' ? 'Hostfile' : 'Planned';
}

function describeBinding(ranks: Plan['ranks']): string[] {
  const [{ cpus, gpus, adapter }] = ranks;
  const parts = [cpus && `CPUs ${formatCpuList(cpus)}`, gpus && `GPU ${gpus.join()}`, adapter].filter(Boolean);
  return parts.length === 0 ? [] : [`Ranks are bound; rank 0 gets ${parts.join(', ')}`];
}
