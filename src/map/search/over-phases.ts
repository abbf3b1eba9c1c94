// The last stage of `auto` for traffic that comes in phases: the candidates made for the sum are annealed for their time.
import { sumTraffic } from '../../pattern/traffic.js';
import { annealPhases } from '../anneal/anneal-phases.js';
import type { PhasedGraph } from '../anneal/phase-swapper.js';
import { exchangeGraphOf } from '../graph.js';
import { isBetter, linkLoads, type Metrics, metricsOf } from '../metrics.js';
import type { Phase, Phasing } from '../phases.js';
import type { MappingProblem, Placement } from '../problem.js';
import type { Budget } from './budget.js';

/** The model is not exact, so a smaller gain than this is no reason to leave the plainer placement. */
const CLEAR_GAIN = 0.01;

interface Scored {
  placement: Placement;
  /** With the time of all phases in place of the busiest link. */
  score: Metrics;
}

/** `plain` are the candidates that win where nothing is clearly better, in order. */
export function bestOverPhases(
  problem: MappingProblem,
  phasing: Phasing,
  { plain, searched, rankShare }: { plain: Placement[]; searched: Placement[]; rankShare: number },
  { phaseStarts, phaseWork }: Budget,
): Placement {
  const scored = (placement: Placement): Scored => ({ placement, score: scoreOf(problem, phasing, placement) });
  // Without leaders the messages are the same under every placement.
  const fixed = phasing.hasLeaders(plain[0]) ? undefined : graphOf(phasing.under(plain[0]));
  const refine = ({ placement }: Scored, index: number, share: number): Scored =>
    scored(
      anneal(problem, fixed ?? graphOf(phasing.under(placement)), placement, {
        index,
        runs: phaseStarts + 1,
        work: phaseWork,
        rankShare: share,
      }),
    );
  const simple = plain.map(scored);
  const starts = [...simple, ...searched.map(scored)].sort((a, b) => a.score.busiestLink - b.score.busiestLink);
  const refined = Array.from({ length: phaseStarts }, (_, run) => refine(starts[run % starts.length], run, rankShare));
  // A rank that changes node may change a node's leader, which the annealer cannot see. Whole nodes never do.
  const polished = refine(bestOf([...starts, ...refined]), phaseStarts, 0);
  const [simplest, best] = [bestOf(simple), bestOf([...starts, ...refined, polished])];
  const isLighter = best.score.hopBytes < simplest.score.hopBytes * (1 - CLEAR_GAIN);
  return (isLighter || best.score.busiestLink < simplest.score.busiestLink * (1 - CLEAR_GAIN) ? best : simplest)
    .placement;
}

function bestOf(candidates: Scored[]): Scored {
  return candidates.reduce((best, next) => (isBetter(next.score, best.score) ? next : best));
}

function scoreOf(problem: MappingProblem, phasing: Phasing, placement: Placement): Metrics {
  const score = { busiestLink: 0, busiestSwitchLink: 0, hopBytes: 0, offNodeBytes: 0 };
  for (const { traffic, weight } of phasing.under(placement)) {
    const { busiestLink, busiestSwitchLink, hopBytes } = metricsOf(
      problem.network,
      linkLoads({ ...problem, traffic }, placement),
    );
    score.busiestLink += weight * busiestLink;
    score.busiestSwitchLink += weight * busiestSwitchLink;
    score.hopBytes += hopBytes;
  }
  return score;
}

function graphOf(phases: Phase[]): { phases: Phase[]; graph: PhasedGraph } {
  const parts = phases.map(({ traffic }) => traffic);
  const whole = exchangeGraphOf(sumTraffic(parts, parts[0].ranks));
  return { phases, graph: { ...whole, phases: parts.map(exchangeGraphOf) } };
}

function anneal(
  problem: MappingProblem,
  { phases, graph }: ReturnType<typeof graphOf>,
  start: Placement,
  { index, runs, work, rankShare }: Record<'index' | 'runs' | 'work' | 'rankShare', number>,
): Placement {
  if (graph.sent.length === 0) return start;
  const job = {
    ...problem,
    graph,
    weights: phases.map(({ weight }) => weight),
    work,
    // Where each node holds one rank, swapping nodes is all that there is.
    rankShare: problem.capacity.length === start.length ? 0 : rankShare,
    seed: problem.seed * runs + index,
    report: (done: number) => problem.progress?.('refining', (index + done) / runs),
  };
  const loads = phases.map(({ traffic }) => linkLoads({ ...problem, traffic }, start));
  return annealPhases(job, start, loads);
}
