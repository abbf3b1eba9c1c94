import { type Metrics, reaches } from '../map/metrics.js';
import { hasTraffic, type Plan } from '../plan/plan.js';
import { formatBytes } from './format.js';

/** A change smaller than this is within what the model of the links leaves out. */
const NOTICEABLE = 0.02;
const WORTHWHILE = 0.1;

export type Tone = 'good' | 'slight' | 'none' | 'bad';

export interface Verdict {
  tone: Tone;
  headline: string;
  reason: string;
}

export const HEADLINES: Record<Tone, string> = {
  good: 'Placement is predicted to be worth it',
  slight: 'Placement is predicted to help only a little',
  none: 'Placement is not predicted to be worth it',
  bad: "This placement is predicted to be worse than Slurm's default",
};

/** Whether the plan is worth having, against Slurm's default on the same nodes. */
export function judgePlan(plan: Plan): Verdict {
  if (!hasTraffic(plan))
    return { tone: 'none', headline: 'Nothing can be predicted', reason: 'no traffic is known, so give --pattern' };
  const { tone, reason } = weigh(figuresOf(plan, 'default'), figuresOf(plan, 'planned'));
  // Only `auto` has looked for something better.
  if (tone === 'none' && plan.mapper !== 'auto' && plan.metrics.default.busiestLink > 0)
    return { tone, headline: 'This placement is predicted to gain nothing', reason };
  return { tone, headline: HEADLINES[tone], reason };
}

/** A placement's metrics, with its predicted time if the traffic comes in phases. */
export interface Figures extends Metrics {
  timeInPhases?: number;
}

export function figuresOf({ metrics, predicted }: Plan, side: 'default' | 'planned'): Figures {
  return { ...metrics[side], timeInPhases: predicted?.phases ? predicted[side] : undefined };
}

/** The time over all phases decides. Without phases that is the busiest link, which bounds the time of an exchange. */
export function weigh(before: Figures, after: Figures): Omit<Verdict, 'headline'> {
  if (before.busiestLink === 0)
    return after.busiestLink === 0
      ? { tone: 'none', reason: 'no traffic leaves a node' }
      : { tone: 'bad', reason: 'it uses the network, which the other does not' };
  const savingIn = (key: keyof Figures): number => (before[key] ? 1 - (after[key] ?? 0) / before[key] : 0);
  const percent = (saving: number): string => `${Math.round(100 * Math.abs(saving))}%`;
  const total = savingIn('hopBytes');
  const hasPhases = before.timeInPhases !== undefined && after.timeInPhases !== undefined;
  const gain = savingIn(hasPhases ? 'timeInPhases' : 'busiestLink');
  const amount = `${percent(gain)} ${gain < 0 ? 'more' : 'less'}`;
  const change = hasPhases ? `the phases of the traffic take ${amount} time` : `the busiest link carries ${amount}`;
  if (gain >= WORTHWHILE) return { tone: 'good', reason: change };
  if (gain <= -NOTICEABLE) return { tone: 'bad', reason: change };
  if (gain >= NOTICEABLE) return { tone: 'slight', reason: change };
  const same = hasPhases ? 'the phases of the traffic take about as long' : 'the busiest link carries about as much';
  const overall = `${same}, but the fabric as a whole ${percent(total)} ${total < 0 ? 'more' : 'less'}`;
  if (Math.abs(total) < WORTHWHILE) return { tone: 'none', reason: same };
  return { tone: total > 0 ? 'slight' : 'bad', reason: overall };
}

/** How much is left to gain. Nothing if the network is idle, or if nothing is proven. */
export function describeGap({ metrics: { planned, bound } }: Plan): string | undefined {
  if (!bound?.busiestLink) return undefined;
  if (reaches(planned.busiestLink, bound.busiestLink)) return 'No placement puts less on the busiest link';
  const gap = Math.ceil(100 * (1 - bound.busiestLink / planned.busiestLink) - 1e-6);
  return `No placement puts less than ${formatBytes(bound.busiestLink)} on the busiest link, so at most ${gap}% is left to gain`;
}

/** Nothing if the network is idle. */
export function describeBottleneck({ metrics: { planned }, bottleneck }: Plan): string | undefined {
  if (planned.busiestLink === 0) return undefined;
  const [between, own] = ['a link between switches', "a node's own link"];
  const kind = (bottleneck?.joinsSwitches ?? planned.busiestSwitchLink >= planned.busiestLink) ? between : own;
  return `${kind}${bottleneck ? `, ${bottleneck.link},` : ''} with ${formatBytes(planned.busiestLink)}`;
}
