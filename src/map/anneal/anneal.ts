// Simulated annealing against the real routes. Each round swaps whole leaves and nodes, and then moves ranks between nodes.
// As the temperature falls the power in the cost rises, so that it first evens out all busy links and at last sees only the
// busiest. The search hurries through rounds that gain nothing, and ends after them if it has reached the bound.
import { largest } from '../../support/arrays.js';
import { isNear } from '../metrics.js';
import type { Placement } from '../problem.js';
import { Annealer, type Annealing } from './annealer.js';
import { Pace } from './pace.js';

/** The powers are 2 to these. */
const SQUARINGS = [3, 4, 4, 5, 5, 6];
const COOLING = 0.05;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [SQUARINGS.length, 30];
/** Each round gathers the ranks into groups anew, which must stay a small part of its work. */
const ROUND_WORK_FOR_AN_EDGE = 30;

/** The best placement met on the way from `start`, whose link loads are `load`. */
export function anneal(job: Annealing, start: Placement, load: Float64Array): Placement {
  const { graph, work, bound = 0 } = job;
  const annealer = new Annealer(job, start, load);
  const affordable = Math.floor(work / (ROUND_WORK_FOR_AN_EDGE * graph.start[graph.size]));
  const rounds = Math.max(FEWEST_ROUNDS, Math.min(MOST_ROUNDS, affordable));
  const pace = new Pace(rounds, annealer.movesRanks ? job.rankShare : 0, bound, annealer.best.metrics);
  while (!pace.isDone) {
    const { round, rankShare } = pace;
    job.report?.(round / rounds);
    const squarings = SQUARINGS[Math.floor((round * SQUARINGS.length) / rounds)];
    const cooling = Math.exp((Math.log(COOLING) * round) / (rounds - 1));
    const groups = annealer.swapGroups(squarings, cooling, (work / rounds) * (1 - rankShare));
    // At the bound the nodes' ranks are as good as can be, and heat would only spoil them.
    const heat = isNear(annealer.best.metrics.busiestLink, bound) ? 0 : cooling;
    const ranks = annealer.moveRanks(squarings, heat, (work / rounds) * rankShare);
    pace.advance({ groups, ranks }, annealer.best.metrics);
  }
  // The ranks may have left their best grouping before its switch links were evened out.
  if (annealer.returnToBest()) annealer.swapGroups(largest(SQUARINGS) - 1, COOLING, work / rounds / 2);
  return annealer.best.placement;
}
