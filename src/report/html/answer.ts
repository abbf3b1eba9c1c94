import { hasTraffic, type Plan } from '../../plan/plan.js';
import type { LayoutView } from '../../plan/views/views.js';
import { minimumBy, sum } from '../../support/arrays.js';
import { formatBytes } from '../format.js';
import { metricRows, timeRows } from '../metric-rows.js';
import { describeBottleneck, describeGap, figuresOf, judgePlan, type Tone, weigh } from '../verdict.js';
import type { Answer, Subject } from './model.js';

/** A subject, with the plan or scored placement that gives its figures. */
export interface Study {
  subject: Subject;
  plan: Plan;
  ranWith?: Plan;
}

const CONTRASTS: Record<Tone, string> = {
  good: 'better than',
  slight: 'a little better than',
  none: 'no better than',
  bad: 'worse than',
};

export function answerFor(plan: Plan): Answer {
  const verdict = judgePlan(plan);
  if (!hasTraffic(plan)) return { ...verdict, findings: [], metrics: [] };
  const { metrics, views } = plan;
  const [before, after] = [views?.default, views?.planned].map(shareInNodes);
  const former = views && metrics.default.busiestLink > 0 && minimumBy(views.default.fabric.lines, ({ load }) => -load);
  const times = plan.predicted ?? { default: metrics.default.busiestLink, planned: metrics.planned.busiestLink };
  const factor = (times.default / times.planned).toFixed(1);
  const gap = describeGap(plan);
  const findings = [
    bottleneckIn(plan, 'The bottleneck'),
    gap && `${gap}.`,
    former &&
      verdict.tone !== 'none' &&
      `Under Slurm's default the bottleneck is ${former.name}, with ${formatBytes(former.load)}.`,
    after && `${after} of the bytes stay inside a node, against ${before} under Slurm's default.`,
    verdict.tone === 'good' &&
      metrics.planned.busiestLink > 0 &&
      `Exchanges that wait for bandwidth may run up to ${factor} times as fast. Time spent computing does not change.`,
  ];
  return {
    ...verdict,
    findings: findings.flatMap((line) => line || []),
    metrics: [...metricRows(metrics.default, metrics.planned), ...timeRows(plan)],
  };
}

export function contrast(first: Study, second: Study): Answer {
  const silent = [first, second].find(({ plan }) => !hasTraffic(plan));
  if (silent) return { ...answerFor(silent.plan), reason: `no traffic is known for ${silent.subject.name}` };
  const [before, after] = [figuresOf(first.plan, 'planned'), figuresOf(second.plan, 'planned')];
  const { tone, reason } = weigh(before, after);
  const findings = [
    ...[first, second].map(({ subject, plan }) => bottleneckIn(plan, `The bottleneck of ${subject.name}`)),
    ...differences(first.plan, second.plan).map(
      (what) => `The two differ in ${what}, so not all of the change is due to placement.`,
    ),
  ];
  return {
    tone,
    headline: `${second.subject.name} is predicted to be ${CONTRASTS[tone]} ${first.subject.name}`,
    reason,
    findings: findings.flatMap((line) => line ?? []),
    metrics: metricRows(before, after),
  };
}

function differences(a: Plan, b: Plan): string[] {
  const [bytesA, bytesB] = [a, b].map(({ views }) => views && sum(views.planned.traffic.rank.bytes));
  return [
    a.ranks.length !== b.ranks.length && 'their number of ranks',
    a.nodes.length !== b.nodes.length && 'their number of nodes',
    a.routes !== b.routes && 'what is known of the routes',
    bytesA && bytesB && Math.abs(bytesA / bytesB - 1) > 0.01 && 'the bytes that they send',
  ].flatMap((what) => what || []);
}

function bottleneckIn(plan: Plan, subject: string): string | undefined {
  const bottleneck = describeBottleneck(plan);
  return bottleneck && `${subject} is ${bottleneck}.`;
}

function shareInNodes(layout?: LayoutView): string | undefined {
  if (layout === undefined) return undefined;
  const { bytes, byHops } = layout.traffic.node;
  const inside = sum(byHops.find(({ hops }) => hops === 0)?.sent ?? []);
  return sum(bytes) === 0 ? undefined : `${Math.round((100 * inside) / sum(bytes))}%`;
}
